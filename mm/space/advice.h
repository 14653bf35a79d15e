/*
 * madvise: a program knows things about its future that no policy can, and may say so. Ranges and
 * results are as in mmap.h. Parts of a range that are not mapped are passed over.
 */
#pragma once

#include "mm/core/space.h"

/* The program will use these pages in order, at random, or neither. This guides prepaging. */
int advise_order(struct space *space, vaddr start, vaddr end, enum advice advice);

/* It will need them soon: reads those on disk now, filling at most half of its pool. Sleeps. */
int advise_needed(struct space *space, vaddr start, vaddr end);

/* It will not need them again soon: evicts them to the page buffer, if there is one. */
int advise_cold(struct space *space, vaddr start, vaddr end);

/* They leave memory now, and keep their contents. Sleeps. */
int advise_page_out(struct space *space, vaddr start, vaddr end);

/* Their contents no longer matter. They stay until evicted, and then are not written. */
int advise_free(struct space *space, vaddr start, vaddr end);

/* They are freed now. Private ones then read as they did at first: zeros, or the file. */
int advise_not_needed(struct space *space, vaddr start, vaddr end);

/* Whether the page is not resident, and has contents that could be brought in. */
bool is_worth_fetching(struct space *space, vaddr address);
