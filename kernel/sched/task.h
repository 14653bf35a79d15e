/*
 * A task is the part of a process that scheduling and paging see: its name, its times and counts,
 * and its address space. Files, signals and children are in `struct process`, which holds a task.
 */
#pragma once

#include "kernel/base/counters.h"
#include "kernel/base/errors.h"
#include "kernel/sched/residency.h"
#include "kernel/x86/context.h"
#include "mm/policy/policy.h"

enum { PROCESS_NAME_MAX = 100 };

/* Up to WAIT_FRAME, the process would run if paging let it. */
enum wait_reason {
    WAIT_NONE,
    WAIT_DISK, /* the only sleep that a kill does not end: the request is on the sleeper's stack */
    WAIT_FRAME,
    WAIT_RESUME,
    WAIT_CHILD,
    WAIT_TIMER,
    WAIT_INPUT,
    WAIT_PEER,    /* for another process: at a pipe, a lock or a futex */
    WAIT_STOPPED, /* by a signal */
    WAIT_REAPING, /* it has exited */
};

struct task {
    struct link link;     /* in all_tasks */
    struct link in_queue; /* a run queue, or what it sleeps on */
    struct link in_job;   /* a ring of those with the same `job` */
    int pid;
    int job; /* the process group: the id of the program that run= or the shell started */
    char name[PROCESS_NAME_MAX + 1];
    struct object *program; /* NULL before its first program is loaded */
    struct task *parent;
    int nice; /* only load control heeds it */

    enum wait_reason waiting_for;
    int killed_by; /* a signal; the process ends when it next would return to user mode */

    nanoseconds user_time, system_time;
    nanoseconds slice_end, last_ran, trapped_at;
    vtime virtual_time;
    struct counters counters;
    uint32_t most_resident;

    /* mm/watch/observe.c */
    nanoseconds watch_time; /* the part of system_time that went on watching references */
    nanoseconds system_time_at_trap;
    uint32_t discounted; /* taken from user_time, for its latest trap */

    struct space *space; /* NULL before its first program is loaded, and after it ends */
    struct residency residency;
    struct context context;
};

extern struct task *current;
extern struct link all_tasks; /* oldest first; the kernel's own is not among them */
extern unsigned task_count, job_count;

#define for_each_task(name) list_for_each (name, &all_tasks, struct task, link)

/* Puts a new task on the list, in the running task's job; and takes it off again. */
void task_enlist(struct task *task);
void task_delist(struct task *task);

void task_change_job(struct task *task, int job);

void task_kill(struct task *task, int signal);

/* The same, with a line on the console that says why. */
PRINTF_LIKE(3) void task_kill_for(struct task *task, int signal, const char *format, ...);

/* Whether it competes for frames: it is not suspended or ending, and has not slept for long. */
bool task_needs_memory(const struct task *task);

/* One word for what it is doing, as `ps` shows it. */
const char *task_state_name(const struct task *task);

/* Its CPU time, less what was spent on watching its references (mm/watch/observe.h). */
static inline nanoseconds task_cpu_time(const struct task *task)
{
    return task->user_time + task->system_time - task->watch_time;
}

static inline bool task_has_ended(const struct task *task)
{
    return task->waiting_for == WAIT_REAPING;
}

/* Whether the process is running, or would be if paging let it. */
static inline bool task_wants_cpu(const struct task *task)
{
    return task->waiting_for <= WAIT_FRAME;
}
