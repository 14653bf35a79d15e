/*
 * Frames that are full when an exercise starts: --start and --state. Policies do not include this.
 *
 * Each policy keeps its own lists, so a table of frames cannot simply be copied in. It is played as
 * a short history instead: each page is loaded at its time, and used again at its time if that is
 * later. The kernel and the simulator make these references, and call preload_note() after each.
 */
#pragma once

#include "mm/policy/pool.h"

enum { PRELOAD_FRAMES_MAX = 4096, PRELOAD_STEPS_MAX = 2 * PRELOAD_FRAMES_MAX };

/* One reference of that history. Each field is 32 bits, since it goes to the kernel in a file. */
struct preload {
    uint32_t frame, flags;
    vtime time;       /* with PRELOAD_TIMED */
    uint32_t later;   /* without it: how many of its process's pages are loaded after this one */
    uint32_t history; /* with PRELOAD_HISTORY: an aging register */
    uint32_t count;   /* with PRELOAD_COUNT: any other counter */
};

enum {
    PRELOAD_USED = 1,
    PRELOAD_DIRTY = 2,
    PRELOAD_HAND = 4,
    PRELOAD_TIMED = 8,
    PRELOAD_HISTORY = 16,
    PRELOAD_COUNT = 32,
    PRELOAD_AGAIN = 64, /* the page is in its frame already */
};

/* The time of the history's last reference, or 0. */
static inline vtime preload_end(const struct preload *steps, uint32_t count)
{
    return count && steps[count - 1].flags & PRELOAD_TIMED ? steps[count - 1].time : 0;
}

/* When the step happens, if the string begins at `now`. */
static inline vtime preload_time(const struct preload *step, vtime now)
{
    return step->flags & PRELOAD_TIMED ? step->time : now - 1;
}

/* Gives `page` the value that the exercise states. U and D are the caller's to set. */
static inline void preload_note(struct pool *pool, struct page *page, const struct preload *step,
                                vtime now)
{
    const struct policy *policy = pool->policy;
    vtime time = preload_time(step, now);
    if (!(step->flags & PRELOAD_AGAIN))
        pool->last_preload = time;
    if (policy->value_is_time) /* with a `reference` hook, no two times may be equal */
        page->value = policy->reference ? time - step->later : time;
    else if (policy->value_bits && step->flags & PRELOAD_HISTORY)
        page->value = step->history;
    else if (policy->value_is_count && step->flags & PRELOAD_COUNT)
        page->value = step->count;
}

/* Virtual time is `now` - 1, any preloading has ended, and the string's first reference is next. */
static inline void preload_begin_string(struct pool *pool, vtime now)
{
    if (pool->loads == 0)
        pool->last_preload = now - 1;
    if (pool->policy->begin_string)
        pool->policy->begin_string(pool);
}
