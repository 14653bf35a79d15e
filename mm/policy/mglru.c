/*
 * Linux's multi-generational LRU (its Documentation/mm/multigen_lru.rst). A generation is the pages
 * last seen in use at about the same time. There are two to four, numbered upwards, and a page's
 * `value` is its generation. A new page joins the youngest.
 *
 *     Eviction  takes from the oldest generation, but moves a used page to the youngest.
 *     Aging     moves every used page to the youngest generation, and then opens a younger one.
 *
 * Nothing is evicted from the two youngest, so aging runs when only they are left. It also runs
 * when there are three of very unequal sizes, since those say little about the order of use.
 */
#include "mm/policy/policy.h"

enum { FEWEST = 2, MOST = 4 };

struct generation {
    struct link pages; /* in the order that they joined */
    uint32_t size;
};

struct mglru {
    uint32_t oldest, youngest;
    struct generation generations[MOST]; /* a ring: see generation() */
};

static struct generation *generation(struct mglru *lru, uint32_t number)
{
    return &lru->generations[number % MOST];
}

static void join_youngest(struct pool *pool, struct page *page)
{
    struct mglru *lru = pool->state;
    page->value = lru->youngest;
    list_move_to_tail(&generation(lru, page->value)->pages, &page->link);
    generation(lru, page->value)->size++;
}

static void leave_generation(struct pool *pool, struct page *page)
{
    generation(pool->state, page->value)->size--;
}

static void promote(struct pool *pool, struct page *page)
{
    leave_generation(pool, page);
    join_youngest(pool, page);
}

/* Why aging should run, or NULL. */
static const char *reason_to_age(struct pool *pool, struct mglru *lru)
{
    uint32_t count = lru->youngest - lru->oldest + 1;
    if (count == FEWEST)
        return "Only two generations are left";
    if (count < MOST && generation(lru, lru->youngest)->size * 2 > pool->size)
        return "The youngest of three generations has over half the pages";
    if (count < MOST && generation(lru, lru->oldest)->size * 4 < pool->size)
        return "The oldest of three generations has under a quarter of the pages";
    return NULL;
}

static void age(struct pool *pool, struct mglru *lru, const char *reason)
{
    policy_explain("%s, so aging moves each used page to generation %u.", reason, lru->youngest);
    for_each_page (page, &generation(lru, lru->youngest)->pages)
        page_test_and_clear_used(page);
    for (uint32_t number = lru->oldest; number != lru->youngest; number++)
        for_each_page (page, &generation(lru, number)->pages)
            if (page_test_and_clear_used(page))
                promote(pool, page);
    lru->youngest++;
    policy_explain("Generation %u opens.", lru->youngest);
}

static struct page *mglru_victim(struct pool *pool)
{
    struct mglru *lru = pool->state;
    for (;;) {
        while (lru->youngest - lru->oldest >= FEWEST && generation(lru, lru->oldest)->size == 0)
            lru->oldest++;
        const char *reason = reason_to_age(pool, lru);
        if (reason) {
            age(pool, lru, reason);
            continue;
        }
        struct page *page = first_page(&generation(lru, lru->oldest)->pages);
        if (!page_test_and_clear_used(page))
            return page;
        promote(pool, page);
    }
}

static bool mglru_start(struct pool *pool)
{
    struct mglru *lru = pool->state;
    for (uint32_t number = 0; number < MOST; number++)
        list_init(&generation(lru, number)->pages);
    lru->youngest = FEWEST - 1;
    return true;
}

/* Nothing here depends on the capacity. */
static void mglru_resize(struct pool *pool)
{
    (void)pool;
}

static struct link *mglru_list(struct pool *pool, unsigned older_by)
{
    struct mglru *lru = pool->state;
    return &generation(lru, lru->youngest - older_by)->pages;
}

const struct policy mglru_policy = {
    .name = "mglru",
    .summary = "Linux's generations: evict from the oldest, and move used pages to the youngest",
    .victim = mglru_victim,
    .start = mglru_start,
    .resize = mglru_resize,
    .admit = join_youngest,
    .remove = leave_generation,
    .value_name = "generation",
    .list_names = {"youngest", "1 older", "2 older", "3 older"},
    .list = mglru_list,
    POLICY_STATE(struct mglru),
};
