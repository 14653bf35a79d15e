/* What the boot loader tells us (Multiboot Specification 0.6.96, section 3.3). */
#pragma once

#include "kernel/base/options.h"
#include "kernel/x86/layout.h"

enum { RAM_RANGES_MAX = 32 };

/* A copy, since the loader's own lies in memory that is about to be reused. */
struct boot_info {
    char command_line[COMMAND_LINE_MAX];
    bool command_line_cut;
    struct ram_range {
        paddr start, end; /* whole pages, below RAM_LIMIT */
    } ram[RAM_RANGES_MAX];
    unsigned ram_ranges;
    uint32_t unused_mib; /* RAM above RAM_LIMIT */
    const void *module;  /* the first, or NULL; it is in none of the ranges */
    uint32_t module_size;
};

void multiboot_read(uint32_t magic, paddr information, struct boot_info *boot);
