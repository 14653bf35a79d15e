/*
 * Pages that a process gives up, and not by the policy's choice: it unmaps them, ends, or is
 * suspended. A page that another process is using stays resident, with that one as its owner.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/resident/resident.h"

/* Removes one mapping, and finds the frame a new owner or a place in the buffer. */
void resident_unmap(struct frame *frame, struct space *space, struct pte pte);

/* Takes all of a space's pages from it. */
void resident_evict_all(struct space *space);

/* The same for just those that it has used by read() or write(), and has no entry for. */
void resident_disown_unmapped(struct space *space);

/* Moves a page from its pool to the buffer. That is no eviction: a trace shows the page as freed.
 */
void resident_free(struct frame *frame);

/* Moves a page that is in no pool to the buffer. */
void resident_send_away(struct frame *frame);
