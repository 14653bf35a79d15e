#include "kernel/sched/residency.h"

#include "kernel/sched/task.h"

#define IDLE_AFTER (100 * MILLISECOND)

bool task_wants_cpu(const struct task *task)
{
    return task->waiting_for <= WAIT_FRAME;
}

bool task_needs_memory(const struct task *task)
{
    return task->space && !task->residency.suspended && !task->killed_by &&
           (task_wants_cpu(task) || time_now() - task->last_ran < IDLE_AFTER);
}
