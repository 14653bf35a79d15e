/*
 * Freeing a page that is not resident. The policy drops its record of the evicted page (ghost.h)
 * just when a trace records the free, so the simulator's policy learns what the kernel's does.
 */
#pragma once

#include "mm/core/space.h"

/* The entry is about to be emptied or moved, and its page is not in a pool. */
void resident_note_freed(struct space *space, struct pte pte);
