/*
 * Pages entering and leaving memory. A resident page is in one policy's pool (sets.h), which is
 * that of its owner, the process that brought it in.
 *
 * Evicting a page only moves it to the page buffer, so nothing here sleeps.
 */
#pragma once

#include "mm/core/reverse_map.h"
#include "mm/resident/sets.h"

/* Set whenever a page is replaced. Load control clears it at each review. */
extern bool resident_memory_is_short;

/*
 * A fault on page `id` begins: tells the policy, and replaces a page if the pool is full. Returns
 * whether any page has left.
 */
bool resident_make_room(struct space *space, page_id id);

/* Evicts a page for `space`, or with NULL for the kernel. Returns false if none is resident. */
bool resident_replace(struct space *space);

/* Evicts the page that the pool's policy names. The pool is not empty. */
void resident_replace_in(struct pool *pool);

/* Puts a mapped frame in its owner's pool, or takes it out and leaves its state to the caller. */
void resident_admit(struct frame *frame);
void resident_withdraw(struct frame *frame);

/* Page `id` has come into the frame that `pte` names, for `space`, which becomes its owner. */
void resident_claim(struct space *space, struct pte pte, page_id id);

/* A resident page has been referenced. A policy with a `reference` hook hears of it. */
void resident_note_hit(struct frame *frame);

/* Takes a page from all who map it and from its pool, and puts it in the page buffer. */
void resident_evict(struct frame *frame);

/* One step of that: makes an entry not present. It goes on naming the frame. */
void resident_hide(struct space *space, struct pte pte);

static inline struct pool *pool_of(const struct frame *frame)
{
    return &frame->mapping.space->set->pool;
}
