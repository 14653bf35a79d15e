/*
 * Clock with adaptive replacement (Bansal and Modha 2004): ARC's lists as two clocks, so that it
 * needs only the use bit. A page that the hand finds used has been seen again, which holds only if
 * the access that loaded it is not counted. adaptive.h has the lists.
 */
#include "mm/policy/adaptive.h"

static struct page *car_victim(struct pool *pool)
{
    struct adaptive *cache = pool->state;
    for (;;) {
        bool t1_too_long = cache->count[T1] >= 1 && cache->count[T1] * ONE_PAGE >= cache->p;
        bool from_t1 = t1_too_long || cache->count[T2] == 0;
        struct page *head = first_page(&cache->lists[from_t1 ? T1 : T2]);
        if (!page_test_and_clear_used(head))
            return adaptive_demote(pool, head);
        adaptive_promote(pool, head);
    }
}

/* Unlike ARC's, the target moves after the eviction. */
static void car_admit(struct pool *pool, struct page *page)
{
    struct adaptive *cache = pool->state;
    struct ghost *ghost = ghost_find(&cache->ghosts, page->id);
    if (ghost)
        adaptive_learn(pool, ghost);
    adaptive_admit(pool, page);
    page_ignore_first_use(page);
}

const struct policy car_policy = {
    .name = "car",
    .summary = "ARC as two clocks, from the use bit alone",
    .victim = car_victim,
    .start = adaptive_start,
    .resize = adaptive_resize,
    .admit = car_admit,
    .remove = adaptive_remove,
    .mark_names = {"T1", "T2"},
    .ghost_names = {"B1", "B2"},
    .gauge_name = "target p",
    .gauge = adaptive_target,
    POLICY_STATE(struct adaptive),
};
