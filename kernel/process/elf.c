/* The format is in the System V ABI, chapters 4 and 5. */
#include "kernel/process/elf.h"

#include "kernel/lib/string.h"

/* As in kernel/x86/layout.h, which only a 32-bit compiler can read. */
#define PAGE_BYTES      4096U
#define HIGHEST_ADDRESS 0xb7000000U
#define MOVABLE_BASE    0x00400000U /* where a position-independent program is put */

enum { CLASS_32 = 1, CLASS_64 = 2, LITTLE_ENDIAN_DATA = 1, MACHINE_386 = 3 };
enum { TYPE_EXECUTABLE = 2, TYPE_MOVABLE = 3 };
enum { SEGMENT_LOAD = 1, SEGMENT_INTERPRETER = 3 };

struct file_header {
    uint8_t magic[4], class, data, padding[10];
    uint16_t type, machine;
    uint32_t version, entry, headers_offset, sections_offset, flags;
    uint16_t size, header_size, header_count, section_size, section_count, section_names;
};

static const char *read_file_header(const uint8_t *head, uint32_t size, struct file_header *header)
{
    if (size < 4 || memcmp(head, "\177ELF", 4) != 0)
        return "it is not an ELF program";
    if (size < sizeof *header)
        return "it is truncated";
    memcpy(header, head, sizeof *header);
    if (header->class == CLASS_64)
        return "it is a 64-bit program";
    if (header->class != CLASS_32 || header->data != LITTLE_ENDIAN_DATA ||
        header->machine != MACHINE_386)
        return "it is not for the 32-bit x86";
    if (header->type != TYPE_EXECUTABLE && header->type != TYPE_MOVABLE)
        return "it is not a linked program";
    if (header->header_size != sizeof(struct elf_segment))
        return "its program headers are damaged";

    uint64_t end = header->headers_offset + (uint64_t)header->header_count * header->header_size;
    if (end > size)
        return "it is truncated";
    return end > PAGE_BYTES ? "its program headers are not in its first page" : NULL;
}

static const char *add_segment(struct elf_program *program, const struct elf_segment *header,
                               uint32_t base, uint32_t file_size)
{
    uint64_t address = (uint64_t)base + header->address;
    if (header->file_size && (uint64_t)header->offset + header->file_size > file_size)
        return "it is truncated";
    if (header->file_size > header->memory_size ||
        (header->file_size && (header->offset - header->address) % PAGE_BYTES))
        return "one of its segments is damaged";
    if (address < PAGE_BYTES || address + header->memory_size > HIGHEST_ADDRESS)
        return "one of its segments lies outside the addresses that a program may use";
    if (program->segment_count == ELF_SEGMENTS_MAX)
        return "it has too many segments";

    program->segments[program->segment_count] = *header;
    program->segments[program->segment_count++].address = (uint32_t)address;
    return NULL;
}

static const char *find_entry_and_headers(struct elf_program *program, uint32_t headers_offset)
{
    bool entry_is_mapped = false;
    for (unsigned i = 0; i < program->segment_count; i++) {
        const struct elf_segment *segment = &program->segments[i];
        entry_is_mapped |= program->entry - segment->address < segment->file_size;
        if (headers_offset - segment->offset < segment->file_size)
            program->headers_address = segment->address + (headers_offset - segment->offset);
    }
    return entry_is_mapped ? NULL : "its entry point is in none of its segments";
}

const char *elf_parse(const uint8_t *head, uint32_t file_size, struct elf_program *program)
{
    struct file_header file;
    const char *problem = read_file_header(head, file_size, &file);
    if (problem)
        return problem;

    uint32_t base = file.type == TYPE_MOVABLE ? MOVABLE_BASE : 0;
    *program = (struct elf_program){.entry = base + file.entry, .header_count = file.header_count};
    for (size_t i = 0; i < file.header_count && !problem; i++) {
        struct elf_segment header;
        memcpy(&header, head + file.headers_offset + i * sizeof header, sizeof header);
        if (header.type == SEGMENT_INTERPRETER)
            problem = "it is dynamically linked";
        else if (header.type == SEGMENT_LOAD && header.memory_size)
            problem = add_segment(program, &header, base, file_size);
    }
    return problem ? problem : find_entry_and_headers(program, file.headers_offset);
}
