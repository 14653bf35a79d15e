/*
 * Page-fault frequency as Chu and Opderbeck gave it (1972), with one threshold. Every fault adds a
 * frame. If it comes `pff-grow=` or more after the one before, the process also gives up the pages
 * that it has not used between the two.
 */
#include "mm/policy/policy.h"

struct faults {
    vtime last;
};

static void pff_classic_miss(struct pool *pool, page_id id)
{
    (void)id;
    struct faults *faults = pool->state;
    vtime interval = faulting_time() - faults->last;
    bool seldom = interval >= pool->settings->pff_grow;
    faults->last = faulting_time();
    policy_explain("The gap since the last fault is %u, %s %u, so %s.", interval,
                   seldom ? "at least" : "under", pool->settings->pff_grow,
                   seldom ? "any unused pages go" : "the set may grow");

    if (seldom)
        for_each_page (page, &pool->pages)
            if (!page_used(page))
                page_release(pool, page);
    for_each_page (page, &pool->pages)
        page_test_and_clear_used(page);
}

/* Asked only when there is no frame to add. Every U has just been cleared, so go by age. */
static struct page *pff_classic_victim(struct pool *pool)
{
    memory_overcommitted();
    return first_page(&pool->pages);
}

static void pff_classic_begin(struct pool *pool)
{
    struct faults *faults = pool->state;
    faults->last = pool->last_preload;
}

const struct policy pff_classic_policy = {
    .name = "pff-classic",
    .summary = "add a frame at each fault, and give up unused pages if pff-grow= has passed",
    .victim = pff_classic_victim,
    .miss = pff_classic_miss,
    .begin_string = pff_classic_begin,
    .allocation = VARIABLE_LOCAL,
    POLICY_STATE(struct faults),
};
