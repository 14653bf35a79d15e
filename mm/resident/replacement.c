#include "mm/resident/replacement.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "mm/core/heap.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/policy/pool.h"
#include "mm/resident/resident.h"
#include "mm/resident/shares.h"

/* A policy's tick hook may take half the CPU's time at most, and its trim hook a hundredth. */
enum { TICK_SHARE = 2, TRIM_SHARE = 100 };

static const struct pool *choosing; /* the pool whose victim is being chosen, if any */
static uint32_t looks_left;         /* bits the policy may still read before it counts as looping */

static bool is_page_of(const struct pool *pool, struct page *page)
{
    uint32_t offset = (uint32_t)page - (uint32_t)&frame_table->page;
    if (offset % sizeof(struct frame) || offset / sizeof(struct frame) >= frame_table_size)
        panic("policy=%s broke a rule: a victim must be a page, and %p is none", pool->policy->name,
              (void *)page);
    return frame_of(page)->state == FRAME_RESIDENT && pool_of(frame_of(page)) == pool;
}

static struct frame *checked_victim(const struct pool *pool, struct page *page)
{
    if (!is_page_of(pool, page))
        panic("policy=%s broke a rule: a victim must be resident in the policy's own pool, and "
              "frame %u (%s) is not",
              pool->policy->name, frame_number(frame_of(page)),
              frame_state_names[frame_of(page)->state]);
    return frame_of(page);
}

struct frame *replacement_choose(struct pool *pool)
{
    choosing = pool;
    looks_left = pool_patience(pool);
    struct page *page = pool_victim(pool);
    choosing = NULL;
    struct frame *victim = checked_victim(pool, page);
    policy_looks(POLICY_REPLACES, page, 0);
    return victim;
}

static struct frame *look_at(struct page *page)
{
    if (choosing && !looks_left--)
        panic("policy=%s broke a rule: it must choose a victim, and has looked at %u bits without "
              "doing so",
              choosing->policy->name, pool_patience(choosing));
    return frame_of(page);
}

bool page_used(struct page *page)
{
    return policy_looks(POLICY_READS_USED, page, frame_used(look_at(page)));
}

bool page_dirty(struct page *page)
{
    return policy_looks(POLICY_READS_DIRTY, page, frame_dirty(look_at(page)));
}

bool page_test_and_clear_used(struct page *page)
{
    return policy_looks(POLICY_CLEARS_USED, page, frame_test_and_clear_used(look_at(page)));
}

bool page_test_and_clear_dirty(struct page *page)
{
    return policy_looks(POLICY_CLEARS_DIRTY, page, frame_test_and_clear_dirty(look_at(page)));
}

vtime page_owner_time(struct page *page)
{
    return frame_of(page)->mapping.space->task->virtual_time;
}

vtime faulting_time(void)
{
    return current->virtual_time;
}

bool page_is_shielded(struct page *page)
{
    return current->space && shares_protect(frame_of(page)->mapping.space, current->space);
}

bool page_queue_write(struct page *page)
{
    bool queued = cleaner_queue(frame_of(page));
    return queued && policy_looks(POLICY_QUEUES_WRITE, page, true);
}

void page_release(struct pool *pool, struct page *page)
{
    struct frame *frame = checked_victim(pool, page);
    policy_looks(POLICY_RELEASES, page, 0);
    resident_evict(frame);
}

void *policy_memory_alloc(size_t size)
{
    return kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(size) : NULL;
}

void policy_memory_free(void *memory)
{
    heap_free(memory);
}

/* Returns when the hook is next due: never so soon that it takes over one part in `share`. */
static nanoseconds run_hook(struct resident_set *set, void (*hook)(struct pool *), uint32_t period,
                            uint32_t share)
{
    nanoseconds began = time_now();
    hook(&set->pool);
    cleaner_run();
    buffer_frames_changed();
    nanoseconds cost = time_now() - began;
    return set->cpu_time + cost + longer(period * MICROSECOND, (share - 1) * cost);
}

/*
 * Ticks follow CPU time. If they followed the clock, a thrashing process would wait so long for the
 * disk that there would be a tick at every fault.
 */
void replacement_charge_time(struct space *space)
{
    struct resident_set *set = space->set;
    const struct policy *policy = set->pool.policy;
    nanoseconds cpu_time = task_cpu_time(current);
    set->cpu_time += cpu_time - space->cpu_charged;
    space->cpu_charged = cpu_time;

    if (policy->tick && set->cpu_time >= set->next_tick)
        set->next_tick = run_hook(set, policy->tick, options.tick, TICK_SHARE);
    if (policy->trim && set->cpu_time >= set->next_trim)
        set->next_trim = run_hook(set, policy->trim, options.window, TRIM_SHARE);
}

static void replace_oldest_fresh(struct space *space, vaddr address)
{
    vaddr *oldest = &space->fresh[space->next_fresh++ % FRESH_PAGES];
    struct pte pte = pte_find(space->directory, *oldest);
    if (pte_state(pte) >= PAGE_HIDDEN)
        frame_test_and_clear_used(pte_frame(pte));
    *oldest = address;
}

/*
 * Clearing U now would be no use: the faulting instruction is about to run again and set it. So U
 * is cleared later, when a few more pages have come in, or at replacement_settle().
 */
void page_ignore_first_use(struct page *page)
{
    policy_looks(POLICY_IGNORES_FIRST_USE, page, 0);
    const struct mapping *owner = &frame_of(page)->mapping;
    if (owner->address)
        replace_oldest_fresh(owner->space, owner->address);
}

void replacement_settle(struct space *space)
{
    for (unsigned i = 0; i < FRESH_PAGES; i++)
        replace_oldest_fresh(space, 0);
}
