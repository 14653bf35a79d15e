#include "kernel/sched/task.h"

#include "kernel/base/console.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/upcalls.h"

#define IDLE_AFTER (100 * MILLISECOND)

struct link all_tasks = LIST_INIT(all_tasks);
unsigned task_count, job_count;
struct counters system_counters;

static void join_job(struct task *task, int job)
{
    task->job = job;
    for_each_task (other) {
        if (other != task && other->job == job) {
            list_insert_before(&other->in_job, &task->in_job);
            return;
        }
    }
    list_init(&task->in_job);
    job_count++;
}

static void leave_job(struct task *task)
{
    job_count -= list_empty(&task->in_job);
    list_remove(&task->in_job);
}

void task_change_job(struct task *task, int job)
{
    leave_job(task);
    join_job(task, job);
}

void task_enlist(struct task *task)
{
    join_job(task, current->job);
    list_append(&all_tasks, &task->link);
    task_count++;
}

void task_delist(struct task *task)
{
    list_remove(&task->link);
    leave_job(task);
    task_count--;
}

void task_kill(struct task *task, int signal)
{
    if (task->killed_by || task_has_ended(task))
        return;
    task->killed_by = signal;
    if (task == current)
        debugger_killed(signal);
    if (task->waiting_for != WAIT_NONE && task->waiting_for != WAIT_DISK)
        wake(task);
}

void task_kill_for(struct task *task, int signal, const char *format, ...)
{
    if (task->killed_by)
        return;
    struct message why = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&why, format, arguments);
    va_end(arguments);
    console_line("%s[%d] killed by signal %d: %s", task->name, task->pid, signal, why.text);
    task_kill(task, signal);
}

bool task_needs_memory(const struct task *task)
{
    return task->space && !task->residency.suspended && !task->killed_by &&
           (task_wants_cpu(task) || time_now() - task->last_ran < IDLE_AFTER);
}

const char *task_state_name(const struct task *task)
{
    static const char *const names[] = {
        [WAIT_NONE] = "running",     [WAIT_DISK] = "disk",     [WAIT_FRAME] = "frame",
        [WAIT_RESUME] = "suspended", [WAIT_CHILD] = "waiting", [WAIT_TIMER] = "sleeping",
        [WAIT_INPUT] = "reading",    [WAIT_PEER] = "blocked",  [WAIT_STOPPED] = "stopped",
        [WAIT_REAPING] = "ended",
    };
    return names[task->residency.suspended ? WAIT_RESUME : task->waiting_for];
}
