/*
 * Pages entering and leaving memory. A "pool" is a set of resident pages from which the policy
 * picks victims (sets.h). A page is in the pool of its owner, at first the process that faulted.
 *
 * Evicting a page only moves it to the page buffer (buffer.h), so nothing here sleeps.
 */
#pragma once

#include "mm/core/reverse_map.h"
#include "mm/resident/sets.h"

/* Set whenever a page is replaced. Load control clears it at each review. */
extern bool resident_memory_is_short;

/*
 * A fault on page `id` begins: tells the policy, and replaces a page if the pool is full. Returns
 * whether any page was evicted.
 */
bool resident_make_room(struct space *space, page_id id);

/* Evicts a page to get a frame for `space` (NULL: the kernel). False if none is resident. */
bool resident_replace(struct space *space);

/* Evicts the page that the pool's policy chooses. The pool is not empty. */
void resident_replace_in(struct pool *pool);

/* `admit` puts a frame in its owner's pool. `withdraw` takes it out; the caller sets its state. */
void resident_admit(struct frame *frame);
void resident_withdraw(struct frame *frame);

/* Page `id` is now in the frame that `pte` points to. Makes `space` its owner, and admits it. */
void resident_claim(struct space *space, struct pte pte, page_id id);

/* A resident page has been referenced. Calls the policy's `reference` hook, if it has one. */
void resident_note_hit(struct frame *frame);

/* Makes the page's entries not present, and moves its frame from the pool to the page buffer. */
void resident_evict(struct frame *frame);

/* One step of that: makes an entry not present. It keeps the frame's number, for a soft fault. */
void resident_hide(struct space *space, struct pte pte);

static inline struct pool *pool_of(const struct frame *frame)
{
    return &frame->mapping.space->set->pool;
}
