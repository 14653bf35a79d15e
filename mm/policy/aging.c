/*
 * Aging: each page has an 8-bit register of its use in the last eight ticks, the latest on the
 * left. Read as a number, the lowest is close to the least recently used.
 */
#include "mm/policy/policy.h"

static void aging_tick(struct pool *pool)
{
    for_each_page (page, &pool->pages)
        page->value = page->value >> 1 | (page_test_and_clear_used(page) ? 0x80 : 0);
}

/* A use since the last tick is more recent than any in the register. */
static uint32_t recency(struct page *page)
{
    return (page_used(page) ? 0x100 : 0) | page->value;
}

static struct page *aging_victim(struct pool *pool)
{
    return lowest_page(pool, recency);
}

const struct policy aging_policy = {
    .name = "aging",
    .summary = "the lowest 8-bit history of use bits, but any page with U=0 before one with U=1",
    .victim = aging_victim,
    .tick = aging_tick,
    .value_name = "register",
    .value_bits = 8,
};
