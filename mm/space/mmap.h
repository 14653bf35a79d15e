/*
 * What a program may do to its address space. Ranges are whole pages, within user space. Each
 * returns 0 or a negative error, and none sleeps unless it says so.
 */
#pragma once

#include "mm/core/space.h"

/* Adds a region like `model`, in place of whatever was at its addresses. Loads nothing. */
int map_add(struct space *space, const struct region *model);
int map_remove(struct space *space, vaddr start, vaddr end);
int map_protect(struct space *space, vaddr start, vaddr end, uint8_t rights);

/* Gives a new address space its stack. */
int map_add_stack(struct space *space);

/* Moves the end of the heap, to any byte. */
int map_set_heap_end(struct space *space, vaddr end);

/*
 * What programs are told, which is what Linux would tell them. The first is for mincore(): whether
 * a page of some region is in memory. The second is for /proc: whether this entry maps its page.
 * A page that MADV_COLD has moved to the page buffer counts for both.
 */
bool map_is_resident(struct space *space, vaddr address);
bool map_shows_present(struct pte pte);

static inline bool map_covers(struct space *space, vaddr start, vaddr end)
{
    return regions_overlap(&space->regions, start, end) == end - start;
}
