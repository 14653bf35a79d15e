/* What the policies ask of the kernel, as little as will do for pages that are only structs. */
#include "tests/unit/stand_ins.h"

#include <stdlib.h>

#include "mm/policy/pool.h"

vtime stand_in_time;
uint32_t stand_in_next_use;
int stand_in_allocations_left = -1;

static struct test_page *test_page_of(struct page *page)
{
    return container_of(page, struct test_page, page);
}

static bool test_and_clear(bool *bit)
{
    bool was_set = *bit;
    *bit = false;
    return was_set;
}

bool page_used(struct page *page)
{
    return test_page_of(page)->used;
}

bool page_dirty(struct page *page)
{
    return test_page_of(page)->dirty;
}

bool page_test_and_clear_used(struct page *page)
{
    return test_and_clear(&test_page_of(page)->used);
}

bool page_test_and_clear_dirty(struct page *page)
{
    return test_and_clear(&test_page_of(page)->dirty);
}

void page_ignore_first_use(struct page *page)
{
    test_page_of(page)->used = false;
}

uint32_t page_frame_order(struct page *page)
{
    return (uint32_t)((uintptr_t)page / sizeof *page);
}

bool page_is_shielded(struct page *page)
{
    (void)page;
    return false;
}

vtime page_owner_time(struct page *page)
{
    (void)page;
    return stand_in_time;
}

vtime faulting_time(void)
{
    return stand_in_time;
}

bool page_is_needed(struct page *page)
{
    (void)page;
    return false;
}

void policy_print(const char *format, ...)
{
    (void)format;
}

bool page_queue_write(struct page *page)
{
    return page_test_and_clear_dirty(page);
}

void page_release(struct pool *pool, struct page *page)
{
    if (!test_and_clear(&test_page_of(page)->resident))
        abort();
    pool_remove(pool, page);
}

void memory_overcommitted(void)
{
}

uint32_t page_next_use(void)
{
    return stand_in_next_use;
}

void *policy_memory_alloc(size_t size)
{
    if (stand_in_allocations_left == 0)
        return NULL;
    stand_in_allocations_left -= stand_in_allocations_left > 0;
    return calloc(1, size);
}

void policy_memory_free(void *memory)
{
    free(memory);
}
