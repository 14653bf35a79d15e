/* The formats are those of the System V ABI, chapter 4, and its Intel386 supplement. */
#include "mm/policy_loader.h"

#include "kernel/base/host.h"
#include "kernel/lib/string.h"
#include "kernel/x86/layout.h"
#include "mm/core/heap.h"
#include "mm/policy/pool.h"

enum { ET_REL = 1, EM_386 = 3, MOST_SECTIONS = 64 };
enum { SHT_SYMTAB = 2, SHT_NOBITS = 8, SHT_REL = 9, SHF_ALLOC = 2, SHF_EXECINSTR = 4 };
enum { SHN_UNDEF = 0, STB_GLOBAL = 1, R_386_32 = 1, R_386_PC32 = 2, R_386_PLT32 = 4 };

struct header {
    char magic[16];
    uint16_t type, machine;
    uint32_t version, entry, segments_at, sections_at, flags;
    uint16_t size, segment_size, segment_count, section_size, section_count, names;
};

struct section {
    uint32_t name, type, flags, address, offset, size, link, info, alignment, entry_size;
};

struct symbol {
    uint32_t name, value, size;
    uint8_t info, other;
    uint16_t section;
};

struct relocation {
    uint32_t offset, info;
};

/* The symbols that a policy may use, listed by the build. One that is never defined is NULL. */
#define EXPORT(name) extern const char exported_##name[] __asm__(#name) __attribute__((weak));
#include "policy_interface.inc"
#undef EXPORT

static const struct {
    const char *name, *address;
} exports[] = {
#define EXPORT(name) {#name, exported_##name},
#include "policy_interface.inc"
};

struct module {
    const char *file;
    const struct section *sections;
    unsigned section_count;
    char *placed[MOST_SECTIONS]; /* where each section is, if the code needs it */
    const struct symbol *symbols;
    unsigned symbol_count;
    const char *names;
    const char *code;
};

static bool read_headers(struct module *module, uint32_t size)
{
    const struct header *header = (const struct header *)module->file;
    if (size < sizeof *header || memcmp(header->magic, "\177ELF\1", 5) != 0 ||
        header->type != ET_REL || header->machine != EM_386 ||
        header->section_count > MOST_SECTIONS || header->sections_at > size ||
        header->section_count * sizeof(struct section) > size - header->sections_at)
        return false;
    module->sections = (const struct section *)(module->file + header->sections_at);
    module->section_count = header->section_count;
    for (unsigned i = 0; i < module->section_count; i++) {
        const struct section *section = &module->sections[i];
        if (section->type != SHT_NOBITS && (uint64_t)section->offset + section->size > size)
            return false;
        if (section->type == SHT_SYMTAB) {
            module->symbols = (const struct symbol *)(module->file + section->offset);
            module->symbol_count = section->size / sizeof(struct symbol);
            module->names = module->file + module->sections[section->link].offset;
        }
    }
    return module->symbols != NULL;
}

/* Each section gets whole pages: an emulator is slow if code shares a page with changing data. */
static bool place_sections(struct module *module, struct message *why)
{
    for (unsigned i = 0; i < module->section_count; i++) {
        const struct section *section = &module->sections[i];
        if (!(section->flags & SHF_ALLOC) || !section->size)
            continue;
        module->placed[i] = heap_alloc(max(section->size, PAGE_SIZE));
        if (!module->placed[i])
            return refuse(why, "the kernel has no room for the policy's %u bytes of variables",
                          section->size);
        if (section->type != SHT_NOBITS)
            memcpy(module->placed[i], module->file + section->offset, section->size);
        if (section->flags & SHF_EXECINSTR && !module->code)
            module->code = module->placed[i];
    }
    return true;
}

/* NULL if it is defined neither in the file nor in the policy interface. */
static const char *address_of(const struct module *module, const struct symbol *symbol)
{
    if (symbol->section != SHN_UNDEF) {
        const char *start =
            symbol->section < module->section_count ? module->placed[symbol->section] : NULL;
        return start ? start + symbol->value : NULL;
    }
    for (size_t i = 0; i < COUNT_OF(exports); i++)
        if (!strcmp(exports[i].name, module->names + symbol->name))
            return exports[i].address;
    return NULL;
}

/* Fills in the addresses that the compiler could not know, in the section that `table` is for. */
static bool relocate(const struct module *module, const struct section *table, struct message *why)
{
    const struct relocation *entries = (const struct relocation *)(module->file + table->offset);
    for (uint32_t i = 0; i < table->size / sizeof *entries; i++) {
        const struct symbol *symbol = &module->symbols[entries[i].info >> 8];
        uint32_t type = entries[i].info & 0xff;
        uint32_t target = (uint32_t)address_of(module, symbol);
        uint32_t *place = (uint32_t *)(module->placed[table->info] + entries[i].offset);
        if (!target)
            return refuse(why, "a policy cannot use '%s': it has only what policy.h declares",
                          module->names + symbol->name);
        if (type == R_386_32)
            *place += target;
        else if (type == R_386_PC32 || type == R_386_PLT32)
            *place += target - (uint32_t)place;
        else
            return refuse(why, "the policy must be compiled with -fno-pie");
    }
    return true;
}

static bool is_policy(const struct module *module, const struct symbol *symbol)
{
    static const char ending[] = "_policy";
    const char *name = module->names + symbol->name;
    return symbol->info >> 4 == STB_GLOBAL && symbol->section != SHN_UNDEF &&
           symbol->size == sizeof(struct policy) && strlen(name) >= strlen(ending) &&
           !strcmp(name + strlen(name) - strlen(ending), ending);
}

static void announce(const struct module *module, const struct policy *policy)
{
    host_printf("linked {\"code\":%u,\"needs_future\":%s,\"name\":\"%s\",\"alias\":\"%s\","
                "\"summary\":\"%s\"}\n",
                (uint32_t)module->code, policy->needs_future ? "true" : "false", policy->name,
                policy->alias ? policy->alias : policy->name, policy->summary);
}

static bool add_policies(const struct module *module, struct message *why)
{
    bool found = false;
    for (unsigned i = 0; i < module->symbol_count; i++) {
        const struct symbol *symbol = &module->symbols[i];
        if (!is_policy(module, symbol))
            continue;
        const struct policy *policy = (const struct policy *)address_of(module, symbol);
        if (!policy || !policy->name || !policy->summary || !policy->victim)
            return refuse(why, "'%s' needs .name, .summary and .victim",
                          module->names + symbol->name);
        if (!policy_add(policy))
            return refuse(why, "the file has too many policies");
        announce(module, policy);
        found = true;
    }
    return found || refuse(why, "the file has no line like: const struct policy NAME_policy = {");
}

bool policy_link(const void *file, uint32_t size, struct message *why)
{
    struct module module = {.file = file};
    if (!read_headers(&module, size))
        return refuse(why, "the boot module is not a policy's i386 object file");
    if (!place_sections(&module, why))
        return false;
    for (unsigned i = 0; i < module.section_count; i++) {
        const struct section *table = &module.sections[i];
        if (table->type == SHT_REL && module.placed[table->info] && !relocate(&module, table, why))
            return false;
    }
    return add_policies(&module, why);
}
