#include "kernel/process/process.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/process/upcalls.h"
#include "mm/core/heap.h"
#include "mm/io/cleaner.h"
#include "mm/load/load.h"
#include "mm/resident/progress.h"
#include "mm/space/fork.h"
#include "mm/space/lifetime.h"
#include "mm/watch/audit.h"
#include "mm/watch/viewer.h"

enum { PID_MAX = 32767, PAGES_FOR_A_PROCESS = 8 };

struct process kernel_process = {
    .task.name = "kernel",
    .child_ended = WAIT_QUEUE_INIT(kernel_process.child_ended),
};
struct task *current = &kernel_process.task;

struct process *process_find(int pid)
{
    for_each_process (process)
        if (process->task.pid == pid)
            return process;
    return NULL;
}

bool process_is_named_by(const struct process *process, int pid)
{
    if (pid > 0)
        return process->task.pid == pid;
    return pid == -1 || (pid == 0 ? process->task.job == current->job : -process->task.job == pid);
}

/* Ids count up from first-pid=. If that is above 1, no process is ever given 1. */
static int unused_pid(void)
{
    static int last;
    do {
        int restart = (int)min(options.first_pid, 2);
        last = !last ? (int)options.first_pid : last < PID_MAX ? last + 1 : restart;
    } while (process_find(last));
    return last;
}

static void first_run(void)
{
    this_process()->start(this_process()->start_argument);
    trap_prepare_return();
}

int process_create(void (*start)(uintptr_t), uintptr_t argument, struct process **child)
{
    if (task_count == PROCESSES_MAX)
        return -EAGAIN;
    struct process *process =
        kernel_can_spare(PAGES_FOR_A_PROCESS) ? heap_alloc(sizeof *process) : NULL;
    void *stack = process ? heap_alloc(KERNEL_STACK_SIZE) : NULL;
    if (stack && current->space)
        process->task.space = space_fork(current->space, &process->task);
    if (!stack || (current->space && !process->task.space)) {
        heap_free(stack);
        heap_free(process);
        return -ENOMEM;
    }

    context_create(&process->task.context, &current->context, stack, first_run);
    files_inherit(process, this_process());
    signals_inherit(process, this_process());
    memcpy(process->task.name, current->name, sizeof current->name);
    process->task.program = object_hold(current->program);
    process->task.nice = current->nice;
    process->task.pid = unused_pid();
    process->task.parent = current;
    process->start = start;
    process->start_argument = argument;
    list_init(&process->child_ended.sleepers);
    task_enlist(&process->task);
    load_admit(&process->task);
    sched_start(&process->task);
    *child = process;
    return 0;
}

void process_take_space(struct task *task, struct space *space)
{
    task->space = space;
    space->task = task;
    task->most_resident = max(task->most_resident, space->rss);
    space->cpu_charged = task_cpu_time(task);
}

void process_give_up_space(void)
{
    struct process *lender = this_process()->lender;
    for_each_process (borrower) /* there is one if we were killed during a vfork() */
        if (borrower->lender == this_process())
            borrower->lender = lender;
    if (current->space && lender) {
        process_take_space(&lender->task, current->space);
        wake_all(&lender->child_ended);
    } else if (current->space) {
        space_destroy(current->space);
    }
    current->space = NULL;
    this_process()->lender = NULL;
}

static void give_children_to_kernel(void)
{
    for_each_process (process) {
        if (process->task.parent == current) {
            process->task.parent = &kernel_process.task;
            process->orphan = true;
            wake_all(&kernel_process.child_ended);
        }
    }
}

void process_exit(int code)
{
    this_process()->wait_status = current->killed_by ? current->killed_by : (code & 0xff) << 8;
    if (current->killed_by)
        viewer_killed();
    note_explain_failure();
    progress_made();
    files_close_all();
    process_give_up_space();
    load_dismiss(current);
    cleaner_run();
    audit_now_and_then();
    give_children_to_kernel();
    signals_announce_exit();
    wake_all(&process_of(current->parent)->child_ended);
    sched_exit();
}

static void add_usage(struct usage *sum, struct usage more)
{
    sum->user_time += more.user_time;
    sum->system_time += more.system_time;
    sum->minor_faults += more.minor_faults;
    sum->major_faults += more.major_faults;
    sum->most_resident = max(sum->most_resident, more.most_resident);
}

struct usage process_usage(const struct process *process, bool and_children)
{
    uint64_t major = process->task.counters.file_faults + process->task.counters.swap_faults;
    struct usage usage = {process->task.user_time, process->task.system_time,
                          process->task.counters.faults - major, major,
                          process->task.most_resident};
    if (and_children)
        add_usage(&usage, process->children);
    return usage;
}

void process_reap(struct process *child)
{
    add_usage(&this_process()->children, process_usage(child, true));
    task_delist(&child->task);
    object_release(child->task.program);
    heap_free(child->task.context.stack);
    heap_free(child);
}
