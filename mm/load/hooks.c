/* What the rest of the kernel tells load control, and the timer that runs its reviews. */
#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/load/demand.h"
#include "mm/load/load.h"
#include "mm/load/overlap.h"
#include "mm/load/suspend.h"
#include "mm/load/turn.h"
#include "mm/load/working_set.h"
#include "mm/resident/progress.h"
#include "mm/resident/release.h"
#include "mm/resident/resident.h"

#define REVIEW_PERIOD (20 * MILLISECOND)

enum { WAITING_PER_RUNNING = 3 }; /* see is_thrashing() in load.c */

static bool was_ever_short; /* until memory has been short, faults are not worth timing */

/* Brings a process's record up to date, for the period since the latest review. */
static void account_for_period(struct task *task)
{
    struct residency *its = &task->residency;
    nanoseconds ran = task->user_time - its->reviewed_user_time;
    its->reviewed_user_time = task->user_time;
    its->turn.ran += ran;
    its->recent_faults = its->recent_faults * 7 / 8;
    its->stall -= shorter(its->stall, WAITING_PER_RUNNING * ran);
    if (task->space && task->waiting_for >= WAIT_TIMER)
        working_set_note_sleep(task->space, REVIEW_PERIOD);
}

static void review(struct timer *timer)
{
    for_each_task (task)
        account_for_period(task);
    if (turn_first_in_line())
        turns_charge(REVIEW_PERIOD);
    load_review();
    sets_share_out();
    if ((options.load && resident_memory_is_short) || turn_first_in_line())
        timer_start(timer, time_now() + REVIEW_PERIOD);
    resident_memory_is_short = false;
}

static void note_shortage(void)
{
    static struct timer timer = {.expire = review};
    was_ever_short = resident_memory_is_short = true;
    if (options.load && !timer.pending)
        timer_start(&timer, time_now() + REVIEW_PERIOD);
}

void memory_overcommitted(void)
{
    if (policy_onlooker)
        policy_onlooker(POLICY_FINDS_NO_CANDIDATE, NULL, 0);
    note_shortage();
}

void load_note_fault(struct pte pte, bool timed)
{
    bool is_refault = working_set_add(current->space, pte);
    if (resident_memory_is_short)
        note_shortage();
    if (!was_ever_short || !timed)
        return;
    struct residency *its = &current->residency;
    nanoseconds waited = time_now() - current->trapped_at;
    its->refaulted = is_refault;
    its->recent_faults++;
    its->waits.all += waited;
    if (demand_is_too_large(current)) { /* it would wait even if it ran alone */
        its->stall = 0;
        return;
    }
    its->stall += waited;
    if (is_refault)
        its->waits.deprived += waited;
}

void load_checkpoint(void)
{
    static struct wait_queue line = WAIT_QUEUE_INIT(line);
    struct residency *its = &current->residency;
    while ((its->suspended || its->restoring) && !current->killed_by) {
        nanoseconds began = time_now();
        progress_made();
        if (its->suspended) {
            resident_evict_all(current->space); /* a fault may have brought pages in meanwhile */
            sleep_on(&line, WAIT_RESUME);
        } else {
            if (!demand_is_too_large(current)) /* it would only push out the others' pages */
                working_set_restore(current->space);
            its->restoring = false;
            its->stall = 0;
        }
        nanoseconds waited = time_now() - began;
        its->waits.all += waited;
        if (waited > LONGEST_ROUND) /* waiting one round of turns is not starvation */
            its->waits.deprived += waited;
    }
}

void load_admit(struct task *task)
{
    task->residency = (struct residency){0};
    if (task->space)
        overlap_note_fork(task->parent->space, task->space);
    turn_inherit(task);
    activate(task);
}

void load_dismiss(struct task *task)
{
    turn_hand_back(task);
    task->residency.suspended = task->residency.restoring = false;
    if (task->parent->pid) { /* the report wants the sum for each job */
        task->parent->residency.waits.all += task->residency.waits.all;
        task->parent->residency.waits.deprived += task->residency.waits.deprived;
        task->residency.waits = (struct memory_waits){0};
    }
}
