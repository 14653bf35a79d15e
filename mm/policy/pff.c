/*
 * Page-fault frequency, smoothed and with two thresholds: a process that faults often gets another
 * frame, and one that faults seldom gives frames up. The idea is Chu and Opderbeck's, whose own
 * rule is in pff-classic.c. At each fault,
 *
 *     rate = alpha / (virtual time since the last fault) + (1 - alpha) * rate
 *
 * The thresholds `pff-grow=` and `pff-shrink=` are times between faults, so their rates are 1/T.
 */
#include "mm/policy/policy.h"

#define ONE ((uint64_t)1 << 48) /* rates are in fixed point */

struct estimator {
    uint64_t rate;
    vtime last_fault;
};

/* Chooses a victim among the process's own pages, as clock would. */
static struct page *replace_own(struct pool *pool)
{
    for (;;) {
        struct page *page = hand_advance(pool);
        if (!page_test_and_clear_used(page))
            return page;
    }
}

/* Gives up the pages unused since the last fault, and two at least, since this fault adds one. */
static void shrink(struct pool *pool)
{
    uint32_t before = pool->size;
    for_each_page (page, &pool->pages)
        if (!page_used(page))
            page_release(pool, page);
    while (pool->size > 0 && before - pool->size < 2) {
        policy_explain("At least two pages must go.");
        page_release(pool, replace_own(pool));
    }
}

/* The rate is rounded away from the threshold that it has crossed, so that it never looks equal. */
static void explain_rate(const struct policy_settings *settings, vtime interval, uint64_t rate)
{
    bool low = rate < ONE / settings->pff_shrink;
    bool high = rate > ONE / settings->pff_grow;
    uint32_t shown = (uint32_t)((rate * 1000 + (high ? ONE - 1 : low ? 0 : ONE / 2)) / ONE);
    policy_explain("The gap since the last fault is %u, and the rate %u.%03u is %s the band from "
                   "1/%u to 1/%u.",
                   interval, shown / 1000, shown % 1000,
                   low    ? "below"
                   : high ? "above"
                          : "within",
                   settings->pff_shrink, settings->pff_grow);
}

static void pff_miss(struct pool *pool, page_id id)
{
    (void)id;
    struct estimator *faults = pool->state;
    const struct policy_settings *settings = pool->settings;
    uint32_t alpha = settings->pff_alpha;
    uint64_t upper = ONE / settings->pff_grow;
    uint64_t lower = ONE / settings->pff_shrink;

    vtime interval = max(faulting_time() - faults->last_fault, 1);
    faults->last_fault = faulting_time();
    faults->rate = (alpha * (ONE / interval) + (100 - alpha) * faults->rate) / 100;
    explain_rate(settings, interval, faults->rate);

    if (faults->rate < lower)
        shrink(pool);
    else if (faults->rate <= upper && pool->size > 0)
        page_release(pool, replace_own(pool));
    /* Above `upper` no page goes, so the new one adds a frame. */

    /* U must show use since this fault, but only if the next fault could shrink the set. */
    if ((100 - alpha) * faults->rate / 100 < lower)
        for_each_page (page, &pool->pages)
            page_test_and_clear_used(page);
}

/* Asked only when there is no frame to add. */
static struct page *pff_victim(struct pool *pool)
{
    memory_overcommitted();
    return replace_own(pool);
}

static void pff_begin(struct pool *pool)
{
    struct estimator *faults = pool->state;
    faults->last_fault = pool->last_preload;
}

const struct policy pff_policy = {
    .name = "pff",
    .summary = "add a frame if faults are within pff-grow=, and give some up past pff-shrink=",
    .victim = pff_victim,
    .miss = pff_miss,
    .begin_string = pff_begin,
    .allocation = VARIABLE_LOCAL,
    .has_hand = true,
    POLICY_STATE(struct estimator),
};
