/*
 * Freeing a page that is not resident. The policy drops the page's ghost and a trace records the
 * free, at the same moment, so that the simulator's policy learns just what the kernel's does.
 */
#pragma once

#include "mm/core/space.h"

/* The entry is about to be emptied or moved, and its page is not in a pool. */
void resident_note_freed(struct space *space, struct pte pte);
