#include "kernel/unix/event.h"

#include "kernel/unix/signal.h"

static struct wait_queue sleepers = WAIT_QUEUE_INIT(sleepers);

static void expire(struct timer *timer)
{
    event_interrupt(container_of(timer, struct process, timeout));
}

int event_wait(const void *thing, enum wait_reason reason, nanoseconds deadline)
{
    if (current->killed_by || signal_is_due())
        return signal_next_action() || current->killed_by ? -ERESTART : 0;
    if (deadline <= time_now())
        return -ETIMEDOUT;
    struct process *process = this_process();
    process->awaited = thing;
    process->timeout.expire = expire;
    if (deadline != FOREVER)
        timer_start(&process->timeout, deadline);
    sleep_on(&sleepers, reason);
    timer_cancel(&process->timeout);
    return current->killed_by ? -ERESTART : 0;
}

void event_announce(const void *thing)
{
    list_for_each (process, &sleepers.sleepers, struct process, task.in_queue)
        if (process->awaited == thing || process->awaited == ANYTHING)
            wake(&process->task);
}

void event_interrupt(struct process *process)
{
    list_for_each (task, &sleepers.sleepers, struct task, in_queue)
        if (task == &process->task)
            wake(task);
}
