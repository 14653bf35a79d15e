/* Idle time: count the ticks since each page was last seen used, and replace the idlest. */
#include "mm/policy/policy.h"

static void idle_time_tick(struct pool *pool)
{
    for_each_page (page, &pool->pages)
        page->value = page_test_and_clear_used(page) ? 0 : page->value + 1;
}

static uint32_t idlest_first(struct page *page)
{
    return UINT32_MAX - page->value;
}

static struct page *idle_time_victim(struct pool *pool)
{
    return lowest_page(pool, idlest_first);
}

const struct policy idle_time_policy = {
    .name = "idle-time",
    .summary = "the page unused for the most ticks",
    .victim = idle_time_victim,
    .tick = idle_time_tick,
    .value_name = "idle ticks",
    .value_is_count = true,
};
