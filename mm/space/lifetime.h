/* Making and destroying an address space, and giving up its pages. Nothing here sleeps. */
#pragma once

#include "mm/core/space.h"

/* An empty space, or NULL if kernel memory is short. */
struct space *space_create(struct task *task);
void space_destroy(struct space *space);

/* Gives up the pages of start .. end, wherever they are. They hold their first contents again. */
void space_discard(struct space *space, vaddr start, vaddr end);

/* The same for one page. Its table stays, so this may be done to a process that is in a fault. */
void space_clear_entry(struct space *space, struct pte pte);

/* Lets go of the frame or slot that one entry names, and leaves it DROPPED. */
void space_drop_page(struct space *space, struct pte pte);
