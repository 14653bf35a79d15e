/* Making and destroying an address space, and giving up its pages. Nothing here sleeps. */
#pragma once

#include "mm/core/space.h"

/* An empty space, or NULL if kernel memory is short. */
struct space *space_create(struct task *task);
void space_destroy(struct space *space);

/* Frees the pages of start .. end, wherever they are. They read as zeros, or the file, again. */
void space_discard(struct space *space, vaddr start, vaddr end);

/* The same for one page. Its page table is not freed, since a sleeping fault may point into it. */
void space_clear_entry(struct space *space, struct pte pte);

/* Releases the frame or slot that an entry points to, and leaves the entry PAGE_DROPPED. */
void space_drop_page(struct space *space, struct pte pte);
