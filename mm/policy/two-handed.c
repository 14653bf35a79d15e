/*
 * Two-handed clock: a leading hand clears use bits, and a hand `spread=` frames behind it takes a
 * page that is still unused. In a large memory one lap is too long a time to judge a page by; here
 * the time is the gap between the hands.
 */
#include "mm/policy/policy.h"

enum { AHEAD, BETWEEN_HANDS };

struct hands {
    struct page *last_cleared; /* the leading hand has just passed it */
    uint32_t between;          /* pages that the leading hand has passed, and the other has not */
};

static void advance_leading_hand(struct pool *pool, struct hands *hands)
{
    struct page *page =
        hands->between ? page_after(pool, hands->last_cleared) : page_under_hand(pool);
    page_test_and_clear_used(page);
    page->mark = BETWEEN_HANDS;
    hands->last_cleared = page;
    hands->between++;
}

/* The page is no longer between the hands: the second has passed it, or it is being removed. */
static void leave_gap(struct pool *pool, struct page *page)
{
    struct hands *hands = pool->state;
    if (page->mark != BETWEEN_HANDS)
        return;
    page->mark = AHEAD;
    hands->between--;
    if (page == hands->last_cleared) {
        struct link *before = page->link.prev == &pool->pages ? pool->pages.prev : page->link.prev;
        hands->last_cleared = container_of(before, struct page, link);
    }
}

static struct page *two_handed_victim(struct pool *pool)
{
    struct hands *hands = pool->state;
    uint32_t spread = pool->settings->spread ? pool->settings->spread : pool->size / 2;
    for (;;) {
        while (hands->between <= min(spread, pool->size - 1))
            advance_leading_hand(pool, hands);
        struct page *page = hand_advance(pool);
        leave_gap(pool, page);
        if (!page_used(page))
            return page;
    }
}

const struct policy two_handed_policy = {
    .name = "two-handed",
    .summary = "one hand clears use bits, and a second takes what is still unused",
    .victim = two_handed_victim,
    .remove = leave_gap,
    .has_hand = true,
    .mark_names = {"", "gap"},
    POLICY_STATE(struct hands),
};
