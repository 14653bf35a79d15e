/*
 * mremap: moving a mapping. No page is copied, or even read from swap: only the entries move. That
 * is how realloc() grows a large block.
 */
#pragma once

#include "mm/core/space.h"

/*
 * Maps `new_size` bytes at `to`, in place of what was there, like the region that holds `from`. The
 * first `old_size` bytes get the pages that were at `from`, which is left mapped but empty. The two
 * ranges do not overlap. Returns 0 or a negative error, and does not sleep.
 */
int map_move(struct space *space, vaddr from, uint32_t old_size, vaddr to, uint32_t new_size);

/*
 * remap_file_pages(): start .. end, all of it mapped, now maps its object from `first_page` on. It
 * must be one shared mapping. Returns 0 or a negative error, and does not sleep.
 */
int map_set_first_page(struct space *space, vaddr start, vaddr end, uint32_t first_page);
