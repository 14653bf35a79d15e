/*
 * The kernel window: addresses at which scattered pages of the kernel's share are mapped side by
 * side, for stacks and large tables.
 */
#pragma once

#include "kernel/x86/layout.h"

/* Its page tables are made once, so that every directory can share them. */
void window_init(uint32_t size);
void window_map(uint32_t address, paddr page);
/* Returns 0 if nothing is mapped there. */
paddr window_page(uint32_t address);
void window_unmap(uint32_t address);
