/* Processes: creating, killing, ending and reaping them. Each has one thread. */
#pragma once

#include "kernel/process/signal_state.h"
#include "kernel/sched/sched.h"
#include "mm/space/usercopy.h"

enum { PROCESSES_MAX = 250, FILES_MAX = 128 };

/* What getrusage() and wait4() report. */
struct usage {
    nanoseconds user_time, system_time;
    uint64_t minor_faults, major_faults;
    uint32_t most_resident; /* pages */
};

/* What a process keeps about files. Only kernel/unix/ and kernel/syscall/ act on it. */
struct file_table {
    struct open_file *open[FILES_MAX];
    bool close_on_exec[FILES_MAX];
    uint32_t limit;          /* on new descriptors */
    struct inode *directory; /* the current one */
    uint32_t umask;
};

struct process {
    struct task task;
    struct wait_queue child_ended;
    int wait_status;       /* once it has ended */
    struct usage children; /* the total of the children that it has reaped */

    struct process *lender; /* whose address space it has, between vfork() and exec */

    struct file_table files;
    struct signal_state signals;
    const void *awaited; /* these two are for kernel/unix/event.h */
    struct timer timeout;
    uint32_t refused_call; /* the latest system call that Faultline refused it, or 0 */
    bool orphan;

    void (*start)(uintptr_t argument);
    uintptr_t start_argument;
};

/* The kernel's own thread, process 0. It starts the programs of run=, and adopts orphans. */
extern struct process kernel_process;

#define for_each_process(name) list_for_each (name, &all_tasks, struct process, task.link)

static inline struct process *process_of(struct task *task)
{
    return container_of(task, struct process, task);
}

static inline struct process *this_process(void)
{
    return process_of(current);
}

/* Copy an argument in from the running program, or an answer out to it. Return 0 or -EFAULT. */
static inline int load(void *argument, vaddr from, size_t size)
{
    return copy_from_user(argument, from, size) ? 0 : -EFAULT;
}

static inline int store(vaddr to, const void *answer, size_t size)
{
    return copy_to_user(to, answer, size) ? 0 : -EFAULT;
}

static inline int store_if_wanted(vaddr to, const void *answer, size_t size)
{
    return to ? store(to, answer, size) : 0;
}

/*
 * Starts a child that calls `start` in the kernel and then returns to user mode. It has a copy of
 * the caller's address space and files, if any. Returns a negative error, or 0 and the child.
 */
int process_create(void (*start)(uintptr_t), uintptr_t argument, struct process **child);

/* As on Linux, an orphan is told that its parent is process 1. */
static inline int process_parent_id(const struct process *process)
{
    return process->orphan ? 1 : process->task.parent->pid;
}

/* Makes an address space a task's own. */
void process_take_space(struct task *task, struct space *space);

/* The running process's space is destroyed, or goes back to the process that lent it. */
void process_give_up_space(void);

/* NULL if there is none. */
struct process *process_find(int pid);

/* Matches `pid` as kill() and wait4() do: a process, 0 (our job), -1 (everyone), or -job. */
bool process_is_named_by(const struct process *process, int pid);

/* If the process has been killed, its status is the signal, and `code` is ignored. */
_Noreturn void process_exit(int code);

/* The process's own usage, plus that of the children it has reaped if `and_children`. */
struct usage process_usage(const struct process *process, bool and_children);

/* Frees a child that has ended. */
void process_reap(struct process *child);
