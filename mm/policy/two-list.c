/*
 * Linux's active and inactive lists (its mm/vmscan.c and mm/workingset.c). A page must be used
 * twice to become active, and only inactive pages are replaced. So a scan spares active pages.
 *
 * A new page is inactive. Found used at the head of that list, it gets a star (Linux's
 * PG_referenced) and goes round again. Found used with a star, it becomes active. While the active
 * list is the longer, its oldest page becomes inactive, used or not.
 *
 * A page may be evicted before its second use only because the inactive list is short. Its ghost
 * gives the "refault distance", the evictions and activations until its next fault: how much longer
 * that list had to be. If the active list could give that much, the page enters active.
 */
#include "mm/policy/ghost.h"

enum { INACTIVE = 0, ACTIVE = 1, STAR = 2 }; /* a page's mark is its list, and perhaps a star */

struct two_lists {
    struct link inactive, active; /* oldest first */
    uint32_t active_count;
    uint32_t departures; /* evictions and activations so far. A ghost's `value` is this */
    struct ghosts evicted;
};

static void move(struct two_lists *lists, struct page *page, uint8_t mark)
{
    lists->active_count += (mark & ACTIVE) - (page->mark & ACTIVE);
    page->mark = mark;
    list_move_to_tail(mark & ACTIVE ? &lists->active : &lists->inactive, &page->link);
}

static void activate(struct two_lists *lists, struct page *page)
{
    move(lists, page, page->mark | ACTIVE);
    lists->departures++;
}

/* A page keeps its star, so one more use brings it back. */
static void shrink_active_list(struct pool *pool, struct two_lists *lists)
{
    while (lists->active_count > pool->size - lists->active_count) {
        struct page *page = first_page(&lists->active);
        page_test_and_clear_used(page);
        move(lists, page, INACTIVE | (page->mark & STAR));
    }
}

static struct page *two_list_victim(struct pool *pool)
{
    struct two_lists *lists = pool->state;
    for (;;) {
        shrink_active_list(pool, lists);
        struct page *page = first_page(&lists->inactive);
        if (!page_test_and_clear_used(page)) {
            ghost_add(&lists->evicted, 0, page->id)->value = lists->departures++;
            return page;
        }
        if (page->mark & STAR)
            activate(lists, page);
        else
            move(lists, page, INACTIVE | STAR);
    }
}

static void two_list_admit(struct pool *pool, struct page *page)
{
    struct two_lists *lists = pool->state;
    move(lists, page, INACTIVE);
    struct ghost *ghost = ghost_find(&lists->evicted, page->id);
    if (!ghost)
        return;
    uint32_t distance = lists->departures - ghost->value;
    bool came_back_soon = distance <= lists->active_count;
    policy_explain(
        "The refault distance is %u and the active list holds %u, so the page enters %s.", distance,
        lists->active_count, came_back_soon ? "active" : "inactive");
    if (came_back_soon)
        activate(lists, page);
    ghost_forget(&lists->evicted, ghost);
}

static void two_list_remove(struct pool *pool, struct page *page)
{
    struct two_lists *lists = pool->state;
    lists->active_count -= page->mark & ACTIVE;
}

static bool two_list_start(struct pool *pool)
{
    struct two_lists *lists = pool->state;
    list_init(&lists->inactive);
    list_init(&lists->active);
    return ghosts_start(&lists->evicted, pool);
}

static struct link *two_list_list(struct pool *pool, unsigned which)
{
    struct two_lists *lists = pool->state;
    return which == ACTIVE ? &lists->active : &lists->inactive;
}

const struct policy two_list_policy = {
    .name = "two-list",
    .summary = "Linux's two lists: an inactive page found used gets a *, and with one turns active",
    .victim = two_list_victim,
    .start = two_list_start,
    .resize = ghosts_resize,
    .admit = two_list_admit,
    .remove = two_list_remove,
    .mark_names = {"inactive", "active", "inactive*", "active*"},
    .ghost_names = {"ghosts"},
    .list_names = {"inactive", "active"},
    .list = two_list_list,
    POLICY_STATE(struct two_lists),
};
