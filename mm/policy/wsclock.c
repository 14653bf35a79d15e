/*
 * WSClock (Carr and Hennessy 1981): the working set from use bits and one clock hand.
 *
 * The hand stamps each used page with its owner's virtual time. An unused page whose stamp is older
 * than `window=` has left its owner's working set: take it if it is clean, else queue its write and
 * go on. If a whole lap finds no such page, the working sets do not fit in memory.
 */
#include "mm/policy/policy.h"

static void stamp(struct pool *pool, struct page *page)
{
    (void)pool;
    page->value = page_owner_time(page);
}

/* Clears U. */
static vtime time_unused(struct pool *pool, struct page *page)
{
    if (page_test_and_clear_used(page))
        stamp(pool, page);
    return page_owner_time(page) - page->value;
}

static bool is_older(struct pool *pool, struct page *page, struct page *other)
{
    vtime age = page_owner_time(page) - page->value;
    vtime other_age = page_owner_time(other) - other->value;
    return age > other_age || (age == other_age && goes_first(pool, page, other));
}

static struct page *wsclock_victim(struct pool *pool)
{
    const struct policy_settings *settings = pool->settings;
    struct page *first_queued = NULL; /* a second lap would find it clean before any other */
    struct page *first_clean = NULL, *fallback = NULL;
    uint32_t lap = settings->lap ? settings->lap : pool->size;
    for (uint32_t steps = 0; steps < pool->size && (steps < lap || !fallback); steps++) {
        struct page *page = hand_advance(pool);
        bool is_old = time_unused(pool, page) > settings->window;
        if (is_old && !page_dirty(page))
            return page;
        if (is_old && page_queue_write(page) && !first_queued)
            first_queued = page;
        if (!is_old && page_is_shielded(page))
            continue;

        /* In case no page is old: the oldest, or (Tanenbaum) the first clean, else the first. */
        if (settings->fallback_clean && !is_old && !first_clean && !page_dirty(page))
            first_clean = page;
        if (!fallback || (!settings->fallback_clean && is_older(pool, page, fallback)))
            fallback = page;
    }
    struct page *victim = first_queued ? first_queued : first_clean ? first_clean : fallback;
    if (!first_queued)
        memory_overcommitted();
    if (!victim)
        victim = page_under_hand(pool);
    pool->hand = page_after(pool, victim);
    return victim;
}

/* While frames are free no victim is asked for, so without this no resident set would shrink. */
static void wsclock_trim(struct pool *pool)
{
    for_each_page (page, &pool->pages)
        if (time_unused(pool, page) > pool->settings->window)
            page_release(pool, page);
}

const struct policy wsclock_policy = {
    .name = "wsclock",
    .summary = "a hand takes pages unused for window= of their owner's time, or else by fallback=",
    .victim = wsclock_victim,
    .admit = stamp,
    .trim = wsclock_trim,
    .allocation = VARIABLE_SHARED,
    .has_hand = true,
    .value_name = "last use",
    .value_is_time = true,
};
