#include "mm/load/suspend.h"

#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/sched/sched.h"
#include "mm/load/demand.h"
#include "mm/load/turn.h"
#include "mm/resident/release.h"

static void announce(const char *verb, const struct task *task, const struct message *reason)
{
    nanoseconds now = time_now();
    time_stop();
    if (options.announce == ANNOUNCE_ON || (options.announce == ANNOUNCE_AUTO && options.run))
        console_line("load: %u.%03us %s %s[%d]: %s", (unsigned)(now / SECOND),
                     (unsigned)(now / MILLISECOND % 1000), verb, task->name, task->pid,
                     reason->text);
    host_printf("reason [%d,\"%s\"]\n", task->pid, reason->text);
    host_printf("%s [%llu,%d]\n", verb, now / MICROSECOND, task->pid);
    time_resume();
}

void suspend(struct task *task, const struct message *reason)
{
    turn_join_line(task);
    task->residency.suspended = true;
    task->residency.class = LOAD_SUSPENDED;
    task->residency.restoring = false;
    count(task, suspensions, 1);
    announce("suspend", task, reason);
    resident_evict_all(task->space);
}

void activate(struct task *task)
{
    static uint32_t activations;
    task->residency.suspended = false;
    task->residency.activation = ++activations;
    task->residency.stall = 0;
}

void resume(struct task *task, const struct message *reason)
{
    activate(task);
    announce("resume", task, reason);
    if (task->waiting_for == WAIT_RESUME) {
        task->residency.restoring = true;
        wake(task);
    }
}

static bool another_can_run(const struct task *task)
{
    for_each_task (other)
        if (other != task && is_active(other) && task_wants_cpu(other))
            return true;
    return false;
}

/* How good a victim the process is, under `suspend=`. The highest score is suspended. */
static int64_t score(const struct task *task)
{
    switch ((enum suspend_rule)options.suspend) {
    case SUSPEND_PRIORITY:
        return task->nice;
    case SUSPEND_FAULTING:
        return task->residency.recent_faults;
    case SUSPEND_SMALLEST:
        return -(int64_t)task->space->resident;
    case SUSPEND_LARGEST:
        return task->space->resident;
    case SUSPEND_WINDOW:
        return -(int64_t)longer(task->residency.turn.used, task->residency.turn.ran);
    case SUSPEND_NEWEST:
        break;
    }
    return 0;
}

struct task *suspend_choose(enum load_class class)
{
    struct task *choice = NULL;
    int64_t highest = 0;
    for_each_task (task) {
        if (task->residency.class != class || !another_can_run(task))
            continue;
        int64_t its_score = score(task);
        if (!choice || its_score > highest ||
            (its_score == highest && task->residency.activation > choice->residency.activation)) {
            choice = task;
            highest = its_score;
        }
    }
    return choice;
}

struct task *suspend_longest_active(void)
{
    struct task *first = NULL;
    for_each_task (task)
        if (task->residency.class == LOAD_TURN_OVER && another_can_run(task) &&
            (!first || task->residency.activation < first->residency.activation))
            first = task;
    return first;
}

void suspend_explain(const struct task *victim, struct message *reason)
{
    switch ((enum suspend_rule)options.suspend) {
    case SUSPEND_PRIORITY:
        message_add(reason, "lowest priority (nice %d)", victim->nice);
        break;
    case SUSPEND_FAULTING:
        message_add(reason, "the one that is faulting most");
        break;
    case SUSPEND_NEWEST:
        message_add(reason, "the newest activated");
        break;
    case SUSPEND_SMALLEST:
        message_add(reason, "smallest resident set (%u)", victim->space->resident);
        break;
    case SUSPEND_LARGEST:
        message_add(reason, "largest resident set (%u)", victim->space->resident);
        break;
    case SUSPEND_WINDOW:
        message_add(reason, "most of its window left (%u ms)",
                    (unsigned)(turn_left(victim) / MILLISECOND));
        break;
    }
}
