/*
 * Enhanced clock: among the unused pages prefer a clean one, which costs no write.
 *
 * Lap 1 looks for U=0, D=0 and changes nothing. Lap 2 looks for U=0, D=1, and clears U as it
 * passes. If both fail, every U is now clear and the next round succeeds.
 */
#include "mm/policy/policy.h"

static struct page *enhanced_clock_victim(struct pool *pool)
{
    for (;;) {
        for (uint32_t step = 0; step < pool->size; step++) {
            struct page *page = hand_advance(pool);
            if (!page_used(page) && !page_dirty(page))
                return page;
        }
        for (uint32_t step = 0; step < pool->size; step++) {
            struct page *page = hand_advance(pool);
            if (!page_test_and_clear_used(page))
                return page;
        }
    }
}

const struct policy enhanced_clock_policy = {
    .name = "enhanced-clock",
    .summary = "one lap for an unused clean page, a second for an unused dirty one",
    .victim = enhanced_clock_victim,
    .has_hand = true,
};
