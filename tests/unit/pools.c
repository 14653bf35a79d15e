/* Every policy under what a kernel does and a reference string does not. */
#include "tests/unit/unit.h"

#include "mm/policy/ghost.h"
#include "mm/policy/pool.h"
#include "tests/unit/stand_ins.h"

enum { PAGES = 40, STEPS = 20000 };

static const struct policy_settings settings = {
    .window = 30, .pff_grow = 3, .pff_shrink = 6, .pff_alpha = 80, .seed = 1};

static void replace(struct pool *pool)
{
    page_release(pool, pool_victim(pool)); /* which aborts unless it is resident */
}

static void admit(struct pool *pool, struct test_page *page, page_id id)
{
    while (pool_full(pool))
        replace(pool);
    *page = (struct test_page){.page.id = id, .resident = true, .used = true};
    pool_admit(pool, &page->page);
}

/* Pages leave without being victims, come without a miss, and share names; time wraps; shares
 * change. */
static void churn(const struct policy *policy, uint32_t capacity)
{
    struct test_page pages[PAGES] = {0};
    struct pool pool;
    uint32_t seed = capacity;
    CHECK(pool_start(&pool, policy, &settings, capacity));
    stand_in_time = UINT32_MAX - STEPS / 2;
    for (int step = 0; step < STEPS; step++, stand_in_time++) {
        uint32_t index = random_next(&seed) % PAGES;
        struct test_page *page = &pages[index];
        uint32_t action = random_next(&seed) % 16;
        stand_in_next_use = random_next(&seed) % 64;
        if (action == 0) {
            pool_tick(&pool);
        } else if (action == 1 && pool.size > 0) {
            replace(&pool);
        } else if (action == 2 && page->resident) {
            page_release(&pool, &page->page);
        } else if (action == 3) {
            pool_miss(&pool, index);
        } else if (action == 4 && !page->resident) {
            pool_forget(&pool, index % 30);
        } else if (action == 5 && index < 4 && policy_can_resize(policy)) {
            capacity = 1 + random_next(&seed) % (1 + (uint32_t)step / 500);
            while (pool.size > capacity)
                replace(&pool);
            pool_resize(&pool, capacity);
        } else if (!page->resident) {
            admit(&pool, page, index % 30);
        } else {
            page->used = true;
            page->dirty |= action % 2;
            pool_reference(&pool, &page->page);
        }
        uint32_t resident = 0;
        for (int i = 0; i < PAGES; i++)
            resident += pages[i].resident;
        CHECK(pool.size == resident && resident <= capacity);
    }
    pool_stop(&pool);
}

TEST(every_policy_survives_churn)
{
    static const uint32_t capacities[] = {1, 2, 3, 7, 25};
    for (const struct policy *const *policy = policies; *policy; policy++)
        for (size_t i = 0; i < COUNT_OF(capacities); i++)
            churn(*policy, capacities[i]);
}

/* The leak checker sees to it that a start which fails frees what it had. */
TEST(every_policy_copes_with_no_memory_at_its_start)
{
    for (const struct policy *const *policy = policies; *policy; policy++) {
        struct pool pool;
        int allowed = 0;
        do
            stand_in_allocations_left = allowed++;
        while (!pool_start(&pool, *policy, &settings, 10));
        CHECK(stand_in_allocations_left == 0);
        pool_stop(&pool);
    }
}

TEST(ghosts_outlast_a_change_of_capacity_whether_or_not_there_is_memory)
{
    for (int allowed = 0; allowed <= 2; allowed++) {
        struct pool pool;
        stand_in_allocations_left = 3;
        CHECK(pool_start(&pool, policy_find("two-list"), &settings, 4));
        for (page_id id = 0; id < 4; id++)
            ghost_add(pool.ghosts, id % 2, id)->value = 10 + id;
        stand_in_allocations_left = allowed;
        pool_resize(&pool, 20);
        for (page_id id = 0; id < 4; id++)
            CHECK(ghost_find(pool.ghosts, id)->value == 10 + id);
        CHECK(ghost_oldest(pool.ghosts, 0)->id == 0 && ghost_oldest(pool.ghosts, 1)->id == 1);
        for (page_id id = 4; id < 20; id++)
            ghost_add(pool.ghosts, 0, id);
        CHECK(pool.ghosts->count[0] + pool.ghosts->count[1] == (allowed == 2 ? 20 : 5));
        pool_stop(&pool);
    }
}
