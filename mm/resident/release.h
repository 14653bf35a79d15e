/*
 * Pages that leave a process without being the policy's victims: it unmaps them, ends, or is
 * suspended. A page that another process is using stays resident, with that one as its owner.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/resident/resident.h"

/* Removes one mapping, and finds the frame a new owner or a place in the buffer. */
void resident_unmap(struct frame *frame, struct space *space, struct pte pte);

/* Evicts all of a space's pages, except those that are pinned or that another space is using. */
void resident_evict_all(struct space *space);

/* Gives up the pages that the space owns through read() or write() alone (owner.h). */
void resident_disown_unmapped(struct space *space);

/* Moves a page from its pool to the buffer. It is traced as a free, not counted as an eviction. */
void resident_free(struct frame *frame);

/* Moves a page that is in no pool to the buffer. */
void resident_send_away(struct frame *frame);
