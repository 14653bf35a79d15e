/*
 * Adaptive replacement cache (Megiddo and Modha 2003): two LRU lists, for pages seen once and pages
 * seen again, whose sizes adapt to faults on pages that each has lately evicted. A scan passes
 * through the first and leaves the second alone. adaptive.h has the lists.
 */
#include "mm/policy/adaptive.h"

static void arc_miss(struct pool *pool, page_id id)
{
    struct adaptive *cache = pool->state;
    struct ghost *ghost = ghost_find(&cache->ghosts, id);
    cache->missed_in_b2 = ghost && ghost->queue == B2;
    if (ghost)
        adaptive_learn(pool, ghost);
}

static struct page *arc_victim(struct pool *pool)
{
    struct adaptive *cache = pool->state;
    uint64_t t1 = cache->count[T1] * ONE_PAGE;
    bool t1_too_long = t1 > 0 && (t1 > cache->p || (t1 == cache->p && cache->missed_in_b2));
    bool from_t1 = t1_too_long || cache->count[T2] == 0;
    return adaptive_demote(pool, first_page(&cache->lists[from_t1 ? T1 : T2]));
}

const struct policy arc_policy = {
    .name = "arc",
    .summary = "two LRU lists, seen once and seen again, with an adaptive split",
    .victim = arc_victim,
    .start = adaptive_start,
    .resize = adaptive_resize,
    .miss = arc_miss,
    .admit = adaptive_admit,
    .remove = adaptive_remove,
    .reference = adaptive_promote,
    .mark_names = {"T1", "T2"},
    .ghost_names = {"B1", "B2"},
    .gauge_name = "target p",
    .gauge = adaptive_target,
    POLICY_STATE(struct adaptive),
};
