#include "mm/resident/shares.h"

#include "kernel/base/settings.h"
#include "mm/core/frame.h"
#include "mm/resident/sets.h"

/* A process and its children count as one, or a job could get more by forking. */
static uint32_t resident_in_job(const struct space *space)
{
    uint32_t pages = space->resident;
    list_for_each (relative, &space->task->in_job, struct task, in_job)
        pages += relative->space ? relative->space->resident : 0;
    return pages;
}

/* Load control counts the frames of an idle or suspended process as spare. */
static bool has_no_claim(const struct space *space)
{
    return options.load && !task_needs_memory(space->task);
}

/*
 * A job is protected up to 7/8 of an equal share of the frames. With a whole share, equal jobs
 * would all be protected, and no page could be taken.
 */
bool shares_protect(const struct space *space, const struct space *faulting)
{
    uint32_t share = (options.frames - options.buffer) * 7 / 8 / job_count;
    uint32_t held = resident_in_job(space);
    if (held > share || has_no_claim(space))
        return false;
    bool others_have_more = frames_in[FRAME_RESIDENT] - held > (job_count - 1) * share;
    return space->task->job != faulting->task->job || others_have_more;
}

struct pool *shares_pool_to_shrink(struct space *faulting)
{
    struct space *largest = faulting;
    struct space *largest_unprotected = NULL;
    for_each_space (space) {
        /* Under `refs`, a waiting process is not idle. */
        bool idle = !options.refs && !task_needs_memory(space->task);
        if (space->resident && space != faulting && idle && !shares_protect(space, faulting))
            return &space->set->pool;
        if (space->resident > largest->resident)
            largest = space;
        if (space->resident > (largest_unprotected ? largest_unprotected->resident : 0) &&
            !shares_protect(space, faulting))
            largest_unprotected = space;
    }
    return &(largest_unprotected ? largest_unprotected : largest)->set->pool;
}
