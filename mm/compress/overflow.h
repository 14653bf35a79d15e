/*
 * When the pool is nearly full, its oldest pages go to the disk.
 *
 * They go as they are, compressed and packed end to end, so one command moves several times as many
 * pages as it would have. Each counts as a user of the one or two disk slots that its bytes lie in.
 * The pages of one write are sorted by address, so that prepaging finds neighbours side by side.
 */
#pragma once

#include "mm/compress/compress.h"

/* swap_pool_make_room(), swap_pool_write() and swap_pool_is_writing() are in overflow.c too. */

/* Reads pages that are on the disk, and expands them. Sleeps. */
enum read_result overflow_read(const struct page_read *pages, uint32_t count);

/* Lets go of a page's bytes on the disk, if it has any. */
void overflow_forget(struct compressed_page *stored);

/* Frees the buffers for the disk, if no compressed page is left and they are not in use. */
void overflow_free_buffers(void);

/* For the audit: visits a disk slot once for each use that this file makes of it. */
void overflow_visit_slots(void (*visit)(uint32_t slot));
