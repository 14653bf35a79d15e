#include "mm/load/demand.h"

#include "mm/load/overlap.h"
#include "mm/resident/sets.h"

uint32_t demand_of(const struct task *task)
{
    uint32_t most = load_frames(); /* so that any process fits when it is alone */
    if (options.quota && !sets_are_shares())
        most = min(most, options.quota);
    return task->space ? min(task->space->working_set, most) : 0;
}

bool demand_is_too_large(const struct task *task)
{
    return task->space && task->space->working_set > load_frames();
}

/* A process that has not yet run for a whole window has not shown its full working set. */
static bool may_grow(const struct task *task)
{
    return task->user_time < options.window * MICROSECOND &&
           (task->residency.suspended || task_wants_cpu(task));
}

static uint32_t largest_demand(void)
{
    uint32_t largest = 0;
    for_each_task (task)
        if (task->residency.class != LOAD_IDLE)
            largest = max(largest, demand_of(task));
    return largest;
}

/*
 * Adds up the demands of the processes for which `stays` is true, and of `next` if not NULL.
 *
 * If we resume `next` and it does not fit after all, two working sets have been moved for nothing.
 * So for that decision, a process that may still grow is assumed to be as large as the largest.
 * Under local scope all shares are equal, so every job needs as much room as the largest does.
 */
static uint32_t add_up(task_filter *stays, const struct task *next)
{
    uint32_t guess = next ? largest_demand() : 0;
    uint32_t sum = 0;
    uint32_t most = 0;
    uint32_t jobs = 0;
    bool local = sets_are_shares();
    overlap_begin();
    for_each_task (task) {
        if (task != next && !stays(task))
            continue;
        uint32_t needs = next && may_grow(task) ? guess : demand_of(task);
        sum += needs - min(needs, task->space ? overlap_add(task->space) : 0);
        most = max(most, needs);
        jobs += local && (task == next || sets_is_first_in_job(task, stays));
    }
    return jobs > 1 ? max(sum, jobs * most + options.buffer) : sum;
}

uint32_t demand_of_active(void)
{
    return add_up(is_active, NULL);
}

bool demand_would_fit(const struct task *next, task_filter *stays)
{
    return add_up(stays, next) <= load_frames();
}
