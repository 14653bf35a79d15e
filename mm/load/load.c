#include "mm/load/load.h"

#include "kernel/base/settings.h"
#include "kernel/storage/disk.h"
#include "mm/load/demand.h"
#include "mm/load/suspend.h"
#include "mm/load/turn.h"

static enum load_class classify(const struct task *task)
{
    if (task->residency.suspended)
        return LOAD_SUSPENDED;
    if (!task_needs_memory(task))
        return LOAD_IDLE;
    if (!turn_left(task))
        return LOAD_TURN_OVER;
    return demand_is_too_large(task) ? LOAD_TOO_LARGE : LOAD_IN_TURN;
}

/*
 * A process's "stall" is its time waiting in faults, less three times its time running. So it grows
 * only while the process runs at under a quarter of full speed. The stalls must add up to about
 * forty disk reads, since a short burst of faults often ends by itself.
 */
static bool is_thrashing(void)
{
    nanoseconds stalls = 0;
    for_each_task (task)
        if (is_active(task))
            stalls += task->residency.stall;
    return stalls >= 80 * MILLISECOND + 40 * disk_service_time(1);
}

/*
 * Picks a process to suspend, or NULL, and adds why to `reason`. First go those whose turn is over,
 * so that none starves; then those larger than memory; and then `suspend=` decides.
 */
static struct task *choose_victim(struct message *reason)
{
    struct task *victim;
    if ((victim = suspend_longest_active()))
        message_add(reason, "its turn is over");
    else if ((victim = suspend_choose(LOAD_TOO_LARGE)))
        message_add(reason, "it is larger than memory");
    else if ((victim = suspend_choose(LOAD_IN_TURN)))
        suspend_explain(victim, reason);
    return victim;
}

/* The rule: see load.h. */
static void stop_thrashing(void)
{
    for (uint32_t needed; is_thrashing() && (needed = demand_of_active()) > load_frames();) {
        struct message reason = {0};
        message_add(&reason, "working sets need %u of %u frames; ", needed, load_frames());
        struct task *victim = choose_victim(&reason);
        if (!victim)
            break;
        suspend(victim, &reason);
    }
}

/* Active processes that are stalling on evicted working-set pages will read them back in bulk. */
static void restore_the_stalled(void)
{
    for_each_task (task)
        if (is_active(task) && task->residency.stall && task->residency.refaulted)
            task->residency.restoring = true;
}

/* Turns change one at a time, so that some process has its pages and can use the CPU meanwhile. */
static bool someone_is_restoring(void)
{
    for_each_task (task)
        if (task->residency.restoring && task_wants_cpu(task))
            return true;
    return false;
}

/* Suspends processes whose turn is over, until `next` has room. */
static void make_room_for(const struct task *next)
{
    struct message reason = {0};
    message_add(&reason, "its turn is over, and %s[%d] needs the frames", next->name, next->pid);
    struct task *old;
    while (!demand_would_fit(next, is_active) && (old = suspend_longest_active()))
        suspend(old, &reason);
}

static void resume_in_order(void)
{
    for (struct task *next; (next = turn_first_in_line());) {
        struct message reason = {0};
        if (!options.load)
            message_add(&reason, "load control is off");
        else if (demand_would_fit(next, is_active))
            message_add(&reason, "its working set of %u fits", demand_of(next));
        else if (!someone_is_restoring() && demand_would_fit(next, has_turn))
            message_add(&reason, "it is its turn; working set %u", demand_of(next));
        else
            return;
        resume(next, &reason);
        next->residency.class = classify(next);
        /* One that is too large will fault anyway, so the others stay unless they thrash. */
        if (options.load && next->residency.class == LOAD_IN_TURN)
            make_room_for(next);
    }
}

void load_review(void)
{
    for_each_task (task)
        task->residency.class = classify(task);
    if (options.load && is_thrashing()) {
        stop_thrashing();
        if (turn_first_in_line())
            restore_the_stalled();
    }
    resume_in_order();
}
