/*
 * What swap's two halves ask of each other. swap.c counts the slots' users. swap_disk.c turns reads
 * and writes into ATA commands, and copes with those that fail. Others use only swap.h.
 */
#pragma once

#include "mm/core/swap.h"

/* ---- swap.c ---- */

/* Makes that many slots, all free. Returns false if memory is short. */
bool swap_create(uint32_t slots);

/* Finds adjacent free slots, `wanted` if it can, and returns how many. They have no user yet. */
uint32_t swap_find_free(uint32_t wanted, uint32_t *first);

/* Makes the next search begin that much further on. */
void swap_skip(uint32_t slots);

/* Marks a slot as bad, never to be used again. Its users must release it before any sleep. */
void swap_retire(uint32_t slot);

/* ---- swap_disk.c ---- */

enum read_result swap_disk_read(const struct page_read *pages, uint32_t count);
bool swap_disk_peek(uint32_t slot, void *page);

/* Whether so many writes have failed that no more are tried. */
bool swap_disk_is_broken(void);
