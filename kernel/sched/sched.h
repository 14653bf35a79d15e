/*
 * Scheduling, sleeping, and the accounting of time.
 *
 * There is one CPU and the kernel is not preempted: another process can run only where a function
 * says that it sleeps. So nothing needs a lock unless it must stay true across a sleep.
 */
#pragma once

#include "kernel/sched/task.h"

struct wait_queue {
    struct link sleepers;
};

#define WAIT_QUEUE_INIT(queue)      \
    {                               \
        LIST_INIT((queue).sleepers) \
    }

/* Returns false if the process has been killed. */
bool sleep_on(struct wait_queue *queue, enum wait_reason reason);

void wake(struct task *task);
void wake_all(struct wait_queue *queue);

/* A lock that may be held across sleeps. Waiters get it first come, first served. */
struct lock {
    struct task *holder;
    struct wait_queue waiters;
};

#define LOCK_INIT(lock)                       \
    {                                         \
        NULL, WAIT_QUEUE_INIT((lock).waiters) \
    }

/* May sleep. Returns false, without the lock, if the process is killed meanwhile. */
bool lock_acquire(struct lock *lock, enum wait_reason reason);
void lock_release(struct lock *lock);

/* Puts a process at the back of the run queue, with a new time slice. */
void sched_start(struct task *task);

/* Lets others run if the time slice is over. May sleep. */
void sched_preempt(void);

/* The same, in the loop of a long system call. Returns false if the process has been killed. */
bool sched_take_break(void);

void sched_yield(void);

/* The running process never runs again. */
_Noreturn void sched_exit(void);

/* Makes this moment time 0, so that a run does not depend on how long the boot took. */
void sched_reset_time(void);

/* These divide user time from system time. The first returns how long the process ran. */
nanoseconds sched_left_user(void);
void sched_enter_user(void);

extern struct cpu_use {
    nanoseconds user, idle;
} cpu_use;
