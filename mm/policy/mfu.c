/*
 * Most frequently used: count each page's uses, and replace the highest. The thought is that a page
 * with a low count has only just come, and its uses are still ahead.
 */
#include "mm/policy/frequency.h"

static uint32_t busiest_first(struct page *page)
{
    return UINT32_MAX - page->value;
}

static struct page *mfu_victim(struct pool *pool)
{
    return lowest_page(pool, busiest_first);
}

static const struct policy mfu_on_paper = {
    .name = "mfu",
    .summary = "the page with the most references since it was loaded",
    .victim = mfu_victim,
    .admit = count_reference,
    .reference = count_reference,
    .value_name = "count",
    .value_is_count = true,
};

const struct policy mfu_policy = {
    .name = "mfu",
    .summary = "the page used in the most ticks",
    .victim = mfu_victim,
    .tick = count_used_pages,
    .value_name = "count",
    .value_is_count = true,
    .without_ticks = &mfu_on_paper,
};
