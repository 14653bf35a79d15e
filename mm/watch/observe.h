/*
 * Seeing every reference, for the exact policies and for traces.
 *
 * No MMU records the order of references. So resident pages are kept hidden (not present), and only
 * those of the latest instruction are open. A move to any other page traps, which is very slow; a
 * run of accesses to the open pages is seen once. A page is first opened for reading, so that the
 * first write to it is seen too. open_pages.h has a faster way, which is not exact.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/watch/machine_tlb.h"

/* Whether every reference is being watched. */
extern bool observing;
void observe_set(bool on);

/*
 * Whether a page is present, and may be hidden again. A locked page is never replaced, so only a
 * TLB cares when it is used. Under `refs`, the locked pages are the player's, and no part of the
 * string.
 */
static inline bool observe_is_open(struct pte pte)
{
    bool locked_count = machine_tlb && !options.refs;
    return pte.word && pte_state(pte) == PAGE_PRESENT &&
           (locked_count || !pte_noted(pte, NOTE_LOCKED));
}

/* Hides an open page; or every one, of every process. */
void observe_close_page(struct pte pte);
void observe_close_all(void);

/* Hides the pages that are open to the latest instruction. */
void observe_close(struct space *space);

/* While observing, these are watch.h's three hooks. The first and the last may sleep. */
void observe_reference(struct fault *fault);
void observe_begin(struct fault *fault);
void observe_end(struct fault *fault);
