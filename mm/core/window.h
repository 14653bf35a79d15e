/*
 * The kernel window: addresses at which scattered pages of the kernel's share are mapped side by
 * side, for stacks and large tables. Each block has a gap before and after it, so a stack that
 * overflows faults. heap.h is the way to get one.
 */
#pragma once

#include "kernel/x86/layout.h"

extern uint32_t window_pages_in_use;

/* Its page tables are made once, so that every directory can share them. */
void window_init(uint32_t size);

/* A block of zeroed pages, or NULL. */
void *window_alloc(uint32_t pages);
void window_free(void *block);

/* The page at an address, or 0 if there is none. */
paddr window_page(uint32_t address);

/* Does not flush the TLB. */
void window_map(uint32_t address, paddr page);
