#include "kernel/base/multiboot.h"

#include "kernel/base/panic.h"
#include "kernel/lib/string.h"

enum { LOADER_MAGIC = 0x2badb002, AVAILABLE = 1 };
enum { HAS_MEMORY_SIZE = 1 << 0, HAS_COMMAND_LINE = 1 << 2 };
enum { HAS_MODULES = 1 << 3, HAS_MEMORY_MAP = 1 << 6 };

struct multiboot_info {
    uint32_t flags;
    uint32_t lower_kib, upper_kib;
    uint32_t boot_device;
    paddr command_line;
    uint32_t module_count;
    paddr modules; /* each starts with its first address and its end */
    uint32_t symbols[4];
    uint32_t map_length;
    paddr map;
};

struct __attribute__((packed)) map_entry {
    uint32_t size; /* of the rest of this entry */
    uint64_t start, length;
    uint32_t type;
};

static const void *reach(paddr address)
{
    if (address >= RAM_LIMIT)
        panic("the boot loader left its information at 0x%x, beyond the memory in use", address);
    return from_physical(address);
}

static void add_ram(struct boot_info *boot, uint64_t start, uint64_t end)
{
    if (end > RAM_LIMIT) {
        boot->unused_mib +=
            (uint32_t)((end - (start > RAM_LIMIT ? start : RAM_LIMIT) + MIB / 2) / MIB);
        end = RAM_LIMIT;
    }
    if (start < end && boot->ram_ranges < RAM_RANGES_MAX)
        boot->ram[boot->ram_ranges++] =
            (struct ram_range){page_up((paddr)start), page_down((paddr)end)};
}

static void read_memory_map(const struct multiboot_info *info, struct boot_info *boot)
{
    for (uint32_t at = 0; at < info->map_length;) {
        const struct map_entry *entry = reach(info->map + at);
        if (entry->type == AVAILABLE)
            add_ram(boot, entry->start, entry->start + entry->length);
        at += entry->size + sizeof entry->size;
    }
}

/* The module lies where the frame table will go, so move it to the end of RAM. */
static void keep_module(const paddr *bounds, struct boot_info *boot)
{
    struct ram_range *last = &boot->ram[max(boot->ram_ranges, 1) - 1];
    boot->module_size = bounds[1] - bounds[0];
    if (boot->module_size > (last->end - last->start) / 4)
        panic("the boot module is too large for this memory");
    last->end -= page_up(boot->module_size);
    boot->module = memmove(from_physical(last->end), reach(bounds[0]), boot->module_size);
}

void multiboot_read(uint32_t magic, paddr information, struct boot_info *boot)
{
    if (magic != LOADER_MAGIC)
        panic("not started by a multiboot loader");
    const struct multiboot_info *info = reach(information);

    if (info->flags & HAS_COMMAND_LINE) {
        const char *line = reach(info->command_line);
        boot->command_line_cut = strlen(line) >= COMMAND_LINE_MAX;
        memcpy(boot->command_line, line, min(strlen(line), COMMAND_LINE_MAX - 1));
    }
    if (info->flags & HAS_MEMORY_MAP)
        read_memory_map(info, boot);
    else if (info->flags & HAS_MEMORY_SIZE)
        add_ram(boot, MIB, MIB + (uint64_t)info->upper_kib * KIB);
    else
        panic("the boot loader did not say how much memory there is");
    if (info->flags & HAS_MODULES && info->module_count)
        keep_module(reach(info->modules), boot);
}
