/*
 * Least frequently used, also called not frequently used: count each page's uses, and replace the
 * lowest. Counts never fall, so a page that was once busy stays and a new one goes.
 */
#include "mm/policy/frequency.h"

static uint32_t use_count(struct page *page)
{
    return page->value;
}

static struct page *lfu_victim(struct pool *pool)
{
    return lowest_page(pool, use_count);
}

static const struct policy lfu_on_paper = {
    .name = "lfu",
    .summary = "the page with the fewest references since it was loaded",
    .victim = lfu_victim,
    .admit = count_reference,
    .reference = count_reference,
    .value_name = "count",
    .value_is_count = true,
};

const struct policy lfu_policy = {
    .name = "lfu",
    .alias = "nfu",
    .summary = "the page used in the fewest ticks",
    .victim = lfu_victim,
    .tick = count_used_pages,
    .value_name = "count",
    .value_is_count = true,
    .without_ticks = &lfu_on_paper,
};
