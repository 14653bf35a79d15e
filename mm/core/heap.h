/* The kernel's own allocator. It never sleeps, and never takes a frame from the pageable budget. */
#pragma once

#include "kernel/lib/util.h"

void heap_init(void);

/* Zeroed, and aligned to 16 bytes; NULL if the kernel's share of memory is used up. Not for DMA. */
void *heap_alloc(size_t size);

/* Does nothing with NULL. */
void heap_free(void *memory);

/* Bytes handed out and not yet freed, after rounding up. */
uint32_t heap_in_use(void);
