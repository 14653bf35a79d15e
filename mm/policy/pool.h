/*
 * How the kernel and the simulator drive a policy. Policies do not include this.
 *
 * A fault is pool_miss(), then pool_victim() and pool_remove() while the pool is full or a frame
 * is lacking, then pool_admit().
 */
#pragma once

#include "kernel/lib/format.h"
#include "mm/policy/policy.h"

/* Every policy in this folder, and any that were added, ending in NULL. */
extern const struct policy *policies[];

/* Adds one, in place of any with that name or alias. Returns false if there is no room. */
bool policy_add(const struct policy *policy);

/* By name or alias, ignoring case; NULL if there is none. */
const struct policy *policy_find(const char *name);

/* Returns false, with nothing to undo, if memory ran out. `settings` must outlive the pool. */
bool pool_start(struct pool *pool, const struct policy *policy,
                const struct policy_settings *settings, uint32_t capacity);

/* Frees the policy's memory. Any pages still in the pool are forgotten. */
void pool_stop(struct pool *pool);

/* Frees one block from pool_alloc() early. NULL is ignored. */
void pool_free(struct pool *pool, void *memory);

/* `start` may allocate by capacity, so a policy that has it needs `resize` too. */
static inline bool policy_can_resize(const struct policy *policy)
{
    return policy->resize || !policy->start;
}

/* The policy can resize, and the pool has no more pages than `capacity`. */
void pool_resize(struct pool *pool, uint32_t capacity);

/* A page that is not resident has been freed. The next page with its id will be a new one. */
void pool_forget(struct pool *pool, page_id id);

/* The caller has set page->id, and the pool is below its capacity. */
void pool_admit(struct pool *pool, struct page *page);
void pool_remove(struct pool *pool, struct page *page);

/*
 * An exercise may start with frames that are full. While `preloading` is set their pages join with
 * no miss. This ends that. A policy's hand goes to `hand`, or if that is NULL to the oldest page.
 */
void pool_end_preloading(struct pool *pool, struct page *hand);

static inline bool pool_full(const struct pool *pool)
{
    return pool->size >= pool->capacity;
}

static inline void pool_miss(struct pool *pool, page_id id)
{
    if (!pool->policy->miss || pool->preloading)
        return;
    pool->policy->miss(pool, id);
    if (policy_onlooker)
        policy_onlooker(POLICY_ENDS_MISS, NULL, 0);
}

static inline struct page *pool_victim(struct pool *pool)
{
    return pool->policy->victim(pool);
}

static inline void pool_reference(struct pool *pool, struct page *page)
{
    if (pool->policy->reference)
        pool->policy->reference(pool, page);
}

static inline void pool_tick(struct pool *pool)
{
    if (pool->policy->tick)
        pool->policy->tick(pool);
}

/* A policy that reads this many bits without naming a victim is taken to be in an endless loop. */
static inline uint32_t pool_patience(const struct pool *pool)
{
    return 1024 * min(pool->size + 4, UINT32_MAX / 1024);
}

/* Adds a page's `value`, as the policy wants it shown. */
void policy_show_value(const struct policy *policy, uint32_t value, struct message *out);

/* Supplied by the kernel and the simulator: zeroed memory, or NULL. */
void *policy_memory_alloc(size_t size);
void policy_memory_free(void *memory);
