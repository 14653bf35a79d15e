/*
 * Round robin, with one exception: a process that wakes with some of its time slice left goes
 * before those that merely compute. That keeps the disk busy and the shell quick.
 */
#include "kernel/sched/sched.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/sched/upcalls.h"
#include "kernel/x86/instructions.h"

#define TIME_SLICE    (10 * MILLISECOND)
#define SLOWEST_PULSE (5 * MILLISECOND)
#define FASTEST_PULSE (200 * MICROSECOND)

struct cpu_use cpu_use;

static void pulse(struct timer *timer);

static struct link woken = LIST_INIT(woken);
static struct link computing = LIST_INIT(computing);
static struct timer pulse_timer = {.expire = pulse};
static nanoseconds accounted_until;
static bool just_woken; /* the running process has just woken, and is not preempted yet */

/*
 * A regular interrupt, so that a program that never traps still loses the CPU. It is not started
 * again until there is a program to run.
 */
static void pulse(struct timer *timer)
{
    (void)timer;
    just_woken = false;
    sample_if_due();
}

static void start_pulse(void)
{
    if (pulse_timer.pending)
        return;
    nanoseconds period =
        options_policy(&options)->tick ? options.tick * MICROSECOND : SLOWEST_PULSE;
    period = longer(FASTEST_PULSE, shorter(period, SLOWEST_PULSE));
    timer_start(&pulse_timer, time_now() + period);
}

static nanoseconds time_to_account(void)
{
    nanoseconds now = time_now();
    nanoseconds passed = now - accounted_until;
    accounted_until = now;
    return passed;
}

void sched_reset_time(void)
{
    time_reset();
    accounted_until = current->system_time = cpu_use.idle = 0;
}

nanoseconds sched_left_user(void)
{
    nanoseconds stay = time_to_account();
    current->trapped_at = accounted_until;
    current->user_time += stay;
    cpu_use.user += stay;
    return stay;
}

void sched_enter_user(void)
{
    current->system_time += time_to_account();
}

static bool slice_is_over(const struct task *task)
{
    return task->user_time + task->system_time >= task->slice_end;
}

void sched_start(struct task *task)
{
    task->slice_end = task->user_time + task->system_time + TIME_SLICE;
    list_append(&computing, &task->in_queue);
}

/* No timer is pending, so the disk is idle. A wait for a frame or for resuming is then a bug. */
static void check_no_wakeup_is_lost(void)
{
    const struct task *stuck = NULL;
    for_each_task (task) {
        if (task->waiting_for == WAIT_INPUT)
            return;
        if (task->waiting_for == WAIT_FRAME || task->waiting_for == WAIT_RESUME)
            stuck = task;
    }
    if (stuck)
        panic("check: process %d waits %s, and nothing is under way that could wake it", stuck->pid,
              stuck->waiting_for == WAIT_FRAME ? "for a frame" : "to be resumed");
}

/* With no timer pending, only a disk or the keyboard can wake anyone. */
static bool end_deadlock(void)
{
    if (options.check && time_repeatable)
        check_no_wakeup_is_lost();
    bool found = false;
    for_each_task (task)
        if (task->waiting_for < WAIT_CHILD || task->waiting_for == WAIT_INPUT)
            return false;
    for_each_task (task) {
        if (!task_has_ended(task)) {
            task_kill_for(task, SIGKILL,
                          "deadlock: every process waits, and none can wake another");
            found = true;
        }
    }
    return found;
}

/* There is no idle process: the last one to run waits here, on its own stack. */
static struct task *wait_for_runnable(void)
{
    for (;;) {
        timers_run();
        just_woken = !list_empty(&woken);
        struct task *next = list_first(just_woken ? &woken : &computing, struct task, in_queue);
        if (next)
            return next;
        if (options.run && !timers_pending() && end_deadlock())
            continue;
        current->system_time += time_to_account();
        /* Skip the idle time. At the shell we let it pass, since a person is watching. */
        if (options.run && time_leap())
            take_pending_interrupts();
        else
            wait_for_interrupt();
        cpu_use.idle += time_to_account();
    }
}

/* Runs another process. The caller has put this one on a queue, if it is ever to run again. */
static void schedule(void)
{
    struct task *previous = current;
    previous->last_ran = accounted_until;
    struct task *next = wait_for_runnable();
    list_remove(&next->in_queue);
    previous->system_time += time_to_account();
    if (next == previous)
        return;
    paging_switch_to(next);
    current = next;
    context_switch(&previous->context, &next->context);
}

void sched_yield(void)
{
    sched_start(current);
    schedule();
}

void sched_preempt(void)
{
    timers_run();
    if (slice_is_over(current)) {
        sched_yield();
    } else if (!list_empty(&woken) && !just_woken) {
        list_prepend(&computing, &current->in_queue);
        schedule();
    }
    while (!pulse_timer.pending) {
        start_pulse();
        timers_run();
    }
}

bool sched_take_break(void)
{
    take_pending_interrupts();
    sched_preempt();
    return !current->killed_by;
}

void sched_exit(void)
{
    current->waiting_for = WAIT_REAPING;
    schedule();
    panic("a process that had exited ran again");
}

bool sleep_on(struct wait_queue *queue, enum wait_reason reason)
{
    if (!current->killed_by || reason == WAIT_DISK) {
        current->waiting_for = reason;
        list_append(&queue->sleepers, &current->in_queue);
        schedule();
    }
    return !current->killed_by;
}

void wake(struct task *task)
{
    assert(task->waiting_for != WAIT_NONE && task->waiting_for != WAIT_REAPING);
    task->waiting_for = WAIT_NONE;
    list_remove(&task->in_queue);
    if (slice_is_over(task))
        sched_start(task);
    else
        list_append(&woken, &task->in_queue);
}

void wake_all(struct wait_queue *queue)
{
    list_for_each (task, &queue->sleepers, struct task, in_queue)
        wake(task);
}

bool lock_acquire(struct lock *lock, enum wait_reason reason)
{
    assert(lock->holder != current);
    if (lock->holder)
        sleep_on(&lock->waiters, reason);
    else
        lock->holder = current;
    return lock->holder == current;
}

void lock_release(struct lock *lock)
{
    assert(lock->holder == current);
    lock->holder = list_first(&lock->waiters.sleepers, struct task, in_queue);
    if (lock->holder)
        wake(lock->holder);
}
