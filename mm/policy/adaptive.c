#include "mm/policy/adaptive.h"

bool adaptive_start(struct pool *pool)
{
    struct adaptive *cache = pool->state;
    list_init(&cache->lists[T1]);
    list_init(&cache->lists[T2]);
    return ghosts_start(&cache->ghosts, pool);
}

void adaptive_remove(struct pool *pool, struct page *page)
{
    struct adaptive *cache = pool->state;
    cache->count[page->mark]--;
}

uint32_t adaptive_target(const struct pool *pool)
{
    const struct adaptive *cache = pool->state;
    return (uint32_t)((cache->p * 100 + ONE_PAGE / 2) / ONE_PAGE);
}

void adaptive_learn(struct pool *pool, const struct ghost *ghost)
{
    struct adaptive *cache = pool->state;
    uint32_t own = cache->ghosts.count[ghost->queue];
    uint32_t other = cache->ghosts.count[!ghost->queue];
    uint64_t step = other > own ? other * ONE_PAGE / own : ONE_PAGE;
    uint64_t most = pool->capacity * ONE_PAGE;
    if (ghost->queue == B1)
        cache->p = cache->p + step < most ? cache->p + step : most;
    else
        cache->p = cache->p > step ? cache->p - step : 0;
}

static void enter(struct adaptive *cache, struct page *page, uint8_t list)
{
    page->mark = list;
    list_move_to_tail(&cache->lists[list], &page->link);
    cache->count[list]++;
}

/* With c frames, T1 and B1 together hold at most c pages, and all four lists 2c. */
static void trim_ghosts(struct pool *pool, struct adaptive *cache)
{
    struct ghosts *ghosts = &cache->ghosts;
    while (cache->count[T1] + ghosts->count[B1] > pool->capacity)
        ghost_forget(ghosts, ghost_oldest(ghosts, B1));
    while (pool->size + ghosts->count[B1] + ghosts->count[B2] > 2 * pool->capacity)
        ghost_forget(ghosts, ghost_oldest(ghosts, B2));
}

void adaptive_resize(struct pool *pool)
{
    struct adaptive *cache = pool->state;
    if (cache->p > pool->capacity * ONE_PAGE)
        cache->p = pool->capacity * ONE_PAGE;
    trim_ghosts(pool, cache);
    ghosts_resize(pool);
}

void adaptive_admit(struct pool *pool, struct page *page)
{
    struct adaptive *cache = pool->state;
    struct ghosts *ghosts = &cache->ghosts;
    struct ghost *ghost = ghost_find(ghosts, page->id);
    enter(cache, page, ghost ? T2 : T1);
    if (ghost)
        ghost_forget(ghosts, ghost);
    trim_ghosts(pool, cache);
}

void adaptive_promote(struct pool *pool, struct page *page)
{
    adaptive_remove(pool, page);
    enter(pool->state, page, T2);
}

struct page *adaptive_demote(struct pool *pool, struct page *victim)
{
    struct adaptive *cache = pool->state;
    ghost_add(&cache->ghosts, victim->mark == T1 ? B1 : B2, victim->id);
    return victim;
}
