/* Random: replace any page. It is the baseline that any other policy should beat. */
#include "mm/policy/policy.h"

struct candidates {
    uint32_t generator;
    struct page **pages; /* in no order; a page's `value` is its place here */
};

static bool random_start(struct pool *pool)
{
    struct candidates *candidates = pool->state;
    candidates->generator = pool->settings->seed;
    candidates->pages = pool_alloc(pool, pool->capacity * sizeof(struct page *));
    return candidates->pages != NULL;
}

static void random_admit(struct pool *pool, struct page *page)
{
    struct candidates *candidates = pool->state;
    page->value = pool->size - 1;
    candidates->pages[page->value] = page;
}

static void random_remove(struct pool *pool, struct page *page)
{
    struct candidates *candidates = pool->state;
    struct page *last = candidates->pages[pool->size - 1];
    last->value = page->value;
    candidates->pages[last->value] = last;
}

static struct page *random_victim(struct pool *pool)
{
    struct candidates *candidates = pool->state;
    return candidates->pages[random_next(&candidates->generator) % pool->size];
}

const struct policy random_policy = {
    .name = "random",
    .summary = "any page, drawn from seed=",
    .victim = random_victim,
    .start = random_start,
    .admit = random_admit,
    .remove = random_remove,
    POLICY_STATE(struct candidates),
};
