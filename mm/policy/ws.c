/*
 * Working set (Denning 1968): a process keeps exactly the pages that it referenced in the last
 * `window=` of its own time. Pages leave when they age out, not when a frame is needed.
 */
#include "mm/policy/policy.h"

/* The list is in the order of last use, so the pages that have left the window are at its head. */
static void slide_window(struct pool *pool, vtime now)
{
    vtime earliest = now - pool->settings->window + 1;
    for (struct page *oldest; (oldest = first_page(&pool->pages));) {
        if ((int32_t)(oldest->value - earliest) >= 0)
            return;
        policy_explain("The window now starts at time %d.", (int)earliest);
        page_release(pool, oldest);
    }
}

static void ws_reference(struct pool *pool, struct page *page)
{
    page->value = page_owner_time(page);
    list_move_to_tail(&pool->pages, &page->link);
    if (!pool->preloading)
        slide_window(pool, page->value);
}

/* The old page leaves before the new one comes, so a window of N fits in N frames. */
static void ws_miss(struct pool *pool, page_id id)
{
    (void)id;
    slide_window(pool, faulting_time());
}

static void ws_begin(struct pool *pool)
{
    if (pool->size > 0)
        slide_window(pool, page_owner_time(first_page(&pool->pages)));
}

/* Asked only when the working set does not fit. */
static struct page *ws_victim(struct pool *pool)
{
    memory_overcommitted();
    return first_page(&pool->pages);
}

const struct policy ws_policy = {
    .name = "ws",
    .summary = "keep exactly the pages referenced in the last window=",
    .victim = ws_victim,
    .miss = ws_miss,
    .admit = ws_reference,
    .reference = ws_reference,
    .begin_string = ws_begin,
    .allocation = VARIABLE_LOCAL,
    .value_name = "last use",
    .value_is_time = true,
};
