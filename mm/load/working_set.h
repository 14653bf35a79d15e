/*
 * Each process's working set: the pages that it used in the last `window=` of its own time, whether
 * they are resident or not. Load control needs this under every policy, so it is measured
 * separately, in the page tables' spare bits, and takes no use bit away from the policy.
 */
#pragma once

#include "mm/core/space.h"

/* For each fault: adds the page to the working set. Returns whether it was there already. */
static inline bool working_set_add(struct space *space, struct pte pte)
{
    if (pte_noted(pte, NOTE_WORKING))
        return true;
    if (!pte_noted(pte, NOTE_LOCKED)) {
        pte_set_note(pte, NOTE_WORKING, true);
        space->working_set++;
    }
    return false;
}

/* Counts afresh for the running process, and sets space->next_sample a window later. */
void working_set_sample(struct space *space);

/*
 * Brings the next sample forward while the process sleeps. Otherwise a process that hardly ever
 * runs would keep its old working set for ever.
 */
void working_set_note_sleep(struct space *space, nanoseconds time);

/* Reads the running process's working set back, in clusters. Sleeps. What it misses will fault. */
void working_set_restore(struct space *space);
