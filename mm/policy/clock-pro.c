/*
 * CLOCK-Pro (Jiang, Chen and Zhang 2005): judge a page by the distance between its uses, not by the
 * time since its last one. A loop or a scan then passes through a few frames and spares the rest.
 *
 * A new page is cold, and on test. If it is used again during the test, resident or not, it has a
 * shorter reuse distance than some hot page, and turns hot. Only cold pages are replaced.
 *
 *     the cold hand  finds the victim;
 *     the hot hand   turns an unused hot page cold, and ends the tests that it passes;
 *     the test hand  ends the oldest test when there are more ghosts than frames.
 *
 * The paper keeps all pages in one circle, and each hand skips those that are not its concern. Here
 * each hand has a queue of its own pages, and a page's `value` is its position in that circle.
 */
#include "mm/policy/ghost.h"

enum { COLD, ON_TEST, HOT };

struct clock_pro {
    struct link hot, cold; /* each hand is at the head of its queue */
    struct ghosts tested;  /* cold pages evicted during their test */
    uint32_t hot_count;
    uint32_t cold_target; /* grows when a test is passed, and shrinks when one is failed */
    uint32_t last_place, hot_hand_place;
    bool memory_was_full;
};

static void requeue(struct clock_pro *clock, struct page *page, uint8_t mark)
{
    clock->hot_count += (mark == HOT) - (page->mark == HOT);
    page->mark = mark;
    page->value = ++clock->last_place;
    list_move_to_tail(mark == HOT ? &clock->hot : &clock->cold, &page->link);
}

static bool passed_by_hot_hand(const struct clock_pro *clock, uint32_t place)
{
    return (int32_t)(place - clock->hot_hand_place) < 0;
}

/* From 1% to 75% of memory is cold. With fewer hot pages, the hot hand would end tests too soon. */
static void set_cold_target(struct pool *pool, uint32_t target)
{
    struct clock_pro *clock = pool->state;
    clock->cold_target = clamp(target, max(pool->capacity / 100, 1), pool->capacity * 3 / 4);
}

/*
 * How much the cold target grows when a page passes its test while resident. That happens when the
 * working set changes, and until the cold pages have room each new page is read from disk twice.
 * The paper adds one frame, which in a large memory is too slow.
 */
static uint32_t cold_target_step(const struct pool *pool)
{
    return max(pool->capacity / 128, 1);
}

static void run_test_hand(struct pool *pool)
{
    struct clock_pro *clock = pool->state;
    for (struct ghost *oldest; (oldest = ghost_oldest(&clock->tested, 0));) {
        if (clock->tested.count[0] <= pool->capacity && !passed_by_hot_hand(clock, oldest->value))
            break;
        ghost_forget(&clock->tested, oldest);
        set_cold_target(pool, clock->cold_target - 1);
    }
}

static void run_hot_hand(struct pool *pool)
{
    struct clock_pro *clock = pool->state;
    while (clock->hot_count > 0 && pool->size - clock->hot_count < clock->cold_target) {
        struct page *page = first_page(&clock->hot);
        clock->hot_hand_place = page->value;
        requeue(clock, page, page_test_and_clear_used(page) ? HOT : COLD);
        if (page->mark == COLD) { /* it is the oldest in the circle, and so the next to go */
            list_remove(&page->link);
            list_prepend(&clock->cold, &page->link);
        }
    }
}

static struct page *run_cold_hand(struct pool *pool)
{
    struct clock_pro *clock = pool->state;
    clock->memory_was_full = true;
    for (;;) {
        run_hot_hand(pool);
        struct page *page = first_page(&clock->cold);
        bool on_test = page->mark == ON_TEST && !passed_by_hot_hand(clock, page->value);
        if (!page_test_and_clear_used(page)) {
            if (on_test)
                ghost_add(&clock->tested, 0, page->id)->value = page->value;
            run_test_hand(pool);
            return page;
        }
        if (on_test)
            set_cold_target(pool, clock->cold_target + cold_target_step(pool));
        requeue(clock, page, on_test ? HOT : ON_TEST);
    }
}

static void clock_pro_admit(struct pool *pool, struct page *page)
{
    struct clock_pro *clock = pool->state;
    struct ghost *ghost = ghost_find(&clock->tested, page->id);
    if (ghost) {
        ghost_forget(&clock->tested, ghost);
        set_cold_target(pool, clock->cold_target + 1);
    }
    requeue(clock, page, ghost || !clock->memory_was_full ? HOT : ON_TEST);
    if (clock->memory_was_full)
        page_ignore_first_use(page);
}

static void clock_pro_remove(struct pool *pool, struct page *page)
{
    struct clock_pro *clock = pool->state;
    clock->hot_count -= page->mark == HOT;
}

static bool clock_pro_start(struct pool *pool)
{
    struct clock_pro *clock = pool->state;
    list_init(&clock->hot);
    list_init(&clock->cold);
    set_cold_target(pool, 0);
    return ghosts_start(&clock->tested, pool);
}

static void clock_pro_resize(struct pool *pool)
{
    struct clock_pro *clock = pool->state;
    set_cold_target(pool, clock->cold_target);
    ghosts_resize(pool);
}

const struct policy clock_pro_policy = {
    .name = "clock-pro",
    .summary = "hot and cold pages by reuse distance; until memory fills, they enter with U set",
    .victim = run_cold_hand,
    .start = clock_pro_start,
    .resize = clock_pro_resize,
    .admit = clock_pro_admit,
    .remove = clock_pro_remove,
    .mark_names = {"cold", "test", "hot"},
    .ghost_names = {"on test"},
    POLICY_STATE(struct clock_pro),
};
