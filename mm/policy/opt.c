/*
 * The optimum (Belady 1966): replace the page whose next use is furthest away. It needs the future,
 * so it serves only as the lower bound on other policies' faults.
 *
 * The pages are kept in a heap with the furthest use on top. A page's `value` is its place there.
 */
#include "mm/policy/policy.h"

enum { FAN_OUT = 4 };

struct forecast {
    uint64_t distance; /* the next use, with the order of ties= in the low bits */
    struct page *page;
};

struct future {
    struct forecast *heap;
};

static bool further(struct forecast a, struct forecast b)
{
    return a.distance > b.distance;
}

static void put(struct forecast *heap, uint32_t at, struct forecast forecast)
{
    heap[at] = forecast;
    forecast.page->value = at;
}

/* Fills the empty place `at` with `forecast`, and sifts it up or down to restore the heap. */
static void settle(struct forecast *heap, uint32_t size, uint32_t at, struct forecast forecast)
{
    for (; at > 0 && further(forecast, heap[(at - 1) / FAN_OUT]); at = (at - 1) / FAN_OUT)
        put(heap, at, heap[(at - 1) / FAN_OUT]);
    for (uint32_t first; (first = at * FAN_OUT + 1) < size;) {
        uint32_t furthest = first;
        for (uint32_t child = first + 1; child < min(first + FAN_OUT, size); child++)
            if (further(heap[child], heap[furthest]))
                furthest = child;
        if (!further(heap[furthest], forecast))
            break;
        put(heap, at, heap[furthest]);
        at = furthest;
    }
    put(heap, at, forecast);
}

static bool opt_start(struct pool *pool)
{
    struct future *future = pool->state;
    future->heap = pool_alloc(pool, pool->capacity * sizeof *future->heap);
    return future->heap != NULL;
}

static void opt_reference(struct pool *pool, struct page *page)
{
    struct future *future = pool->state;
    uint32_t tie = pool->settings->ties_by_frame ? page_frame_order(page) : page->loaded;
    struct forecast forecast = {(uint64_t)page_next_use() << 32 | ~tie, page};
    settle(future->heap, pool->size, page->value, forecast);
}

static void opt_admit(struct pool *pool, struct page *page)
{
    page->value = pool->size - 1;
    opt_reference(pool, page);
}

static void opt_remove(struct pool *pool, struct page *page)
{
    struct future *future = pool->state;
    uint32_t last = pool->size - 1;
    if (page->value != last)
        settle(future->heap, last, page->value, future->heap[last]);
}

static struct page *opt_victim(struct pool *pool)
{
    struct future *future = pool->state;
    return future->heap[0].page;
}

const struct policy opt_policy = {
    .name = "opt",
    .summary = "the page whose next use is furthest; needs the future",
    .victim = opt_victim,
    .start = opt_start,
    .admit = opt_admit,
    .remove = opt_remove,
    .reference = opt_reference,
    .needs_future = true,
    POLICY_STATE(struct future),
};
