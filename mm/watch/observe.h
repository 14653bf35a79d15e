/*
 * Seeing every reference, for traces and for policies such as LRU.
 *
 * No MMU records the order of references, so we make them trap. A resident page is "hidden" if its
 * entry is marked not present for that purpose, and "open" if it is left present. Only the pages of
 * the latest instruction are open. So an access to any other page traps, which is very slow, and a
 * run of accesses to the open pages is seen once. A page is first opened read-only, so that the
 * first write to it traps too. open_pages.h has a faster way, which is not exact.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/watch/machine_tlb.h"

/* Whether every reference is being watched. */
extern bool observing;

/* Starts or stops that, as the options now ask. */
void observe_configure(void);

/*
 * Whether a page is present, and may be hidden again. A locked page is never replaced, so it is
 * hidden only for tlb=. Under `refs` it never is: there the locked pages are user/refs.c's own.
 */
static inline bool observe_is_open(struct pte pte)
{
    bool hides_locked = machine_tlb && !options.refs;
    return pte.word && pte_state(pte) == PAGE_PRESENT &&
           (hides_locked || !pte_noted(pte, NOTE_LOCKED));
}

/* To "close" an open page is to hide it. These close one, or all of every process. */
void observe_close_page(struct pte pte);
void observe_close_all(void);

/* Called at each trap, after the time `stay` in user mode; and at each system call. */
void observe_trap(nanoseconds stay);
void observe_system_call(void);

/* While observing, these are watch.h's three hooks for a fault. */
void observe_reference(struct fault *fault);
void observe_begin(struct fault *fault);
void observe_end(struct fault *fault);
