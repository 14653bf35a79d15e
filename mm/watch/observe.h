/*
 * Seeing every reference, for the exact policies and for traces.
 *
 * No MMU records the order of references. So resident pages are kept hidden (not present), and only
 * those of the latest instruction are open. A move to any other page traps, which is very slow; a
 * run of accesses to the open pages is seen once. A page is first opened for reading, so that the
 * first write to it is seen too. open_pages.h has a faster way, which is not exact.
 */
#pragma once

#include "mm/core/fault_record.h"

/* Whether every reference is being watched. */
extern bool observing;
void observe_set(bool on);

/* A locked page is never replaced, so nobody cares when it is used, and it is not counted open. */
static inline bool observe_is_open(struct pte pte)
{
    return pte.word && pte_state(pte) == PAGE_PRESENT && !pte_noted(pte, NOTE_LOCKED);
}

void observe_close_page(struct pte pte);

/* Hides the pages that are open to the latest instruction. */
void observe_close(struct space *space);

/* While observing, these are watch.h's three hooks. The first and the last may sleep. */
void observe_reference(struct fault *fault);
void observe_begin(struct fault *fault);
void observe_end(struct fault *fault);
