/* What a statically linked i386 ELF program asks to have mapped. It does no I/O. */
#pragma once

#include "kernel/lib/util.h"

enum { ELF_SEGMENTS_MAX = 16 };
enum { ELF_EXECUTE = 1, ELF_WRITE = 2, ELF_READ = 4 }; /* a segment's flags */

/* A program header, as it is in the file. */
struct elf_segment {
    uint32_t type, offset, address, physical_address, file_size, memory_size, flags, alignment;
};

struct elf_program {
    uint32_t entry;
    uint32_t headers_address, header_count; /* the C library reads the program headers itself */
    struct elf_segment segments[ELF_SEGMENTS_MAX];
    unsigned segment_count;
};

/*
 * `head` is the file's first page, or all of it if that is less. Returns why the program cannot be
 * run, or NULL; then every segment lies within the file and within user space.
 */
const char *elf_parse(const uint8_t *head, uint32_t file_size, struct elf_program *program);
