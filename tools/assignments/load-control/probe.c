/* The load-control assignment's tests in the kernel: choices among processes that are made up. */
#include "kernel/check/probe.h"

#include "kernel/base/settings.h"
#include "mm/core/space.h"
#include "mm/load/load.h"
#include "mm/load/suspend.h"
#include "mm/load/turn.h"
#include "mm/space/lifetime.h"

enum { TASKS = 5, ROUNDS = 8 };

static struct task tasks[TASKS];
static struct space spaces[TASKS];

/* All alike, but for the order in which they were activated. */
static void set_up(void)
{
    for (int i = 0; i < TASKS; i++) {
        spaces[i] = (struct space){.task = &tasks[i], .resident = 50, .working_set = 50};
        tasks[i] = (struct task){.pid = 1 + i, .nice = 5, .space = &spaces[i]};
        tasks[i].residency.class = LOAD_IN_TURN;
        tasks[i].residency.activation = 1 + (uint32_t)(i * 3 % TASKS);
        tasks[i].residency.turn.used = 10 * MILLISECOND;
        list_append(&all_tasks, &tasks[i].link);
    }
}

static void tear_down(void)
{
    for (int i = 0; i < TASKS; i++)
        list_remove(&tasks[i].link);
}

static uint32_t pid_of(const struct task *task)
{
    return task ? (uint32_t)task->pid : 0;
}

static void expect_choice(enum suspend_rule rule, const struct task *task, const char *what,
                          const char *cause)
{
    options.suspend = rule;
    expect_equal(pid_of(suspend_choose(LOAD_IN_TURN)), pid_of(task), what, cause);
}

static void choose(void)
{
    static const char TABLE[] = "See the handout's table for this rule.";
    static const char TIES[] = "Of equals, take the one with the highest `activation`.";
    const struct task *newest = &tasks[3];
    for (int round = 0; round < ROUNDS; round++) {
        set_up();
        expect_choice(SUSPEND_NEWEST, newest, "the id chosen by suspend=newest", TIES);
        expect_choice(SUSPEND_SMALLEST, newest, "the id chosen among equals", TIES);
        struct task *one = &tasks[below(3)];
        one->nice++;
        expect_choice(SUSPEND_PRIORITY, one, "the id chosen by suspend=priority",
                      "The highest `nice` is the lowest priority.");
        one->residency.recent_faults = 1 + below(100);
        expect_choice(SUSPEND_FAULTING, one, "the id chosen by suspend=faulting", TABLE);
        one->residency.turn.used = MILLISECOND;
        expect_choice(SUSPEND_WINDOW, one, "the id chosen by suspend=window", TABLE);
        one->space->resident--;
        tasks[4].space->resident++;
        expect_choice(SUSPEND_SMALLEST, one, "the id chosen by suspend=smallest", TABLE);
        expect_choice(SUSPEND_LARGEST, &tasks[4], "the id chosen by suspend=largest", TABLE);
        one->residency.class = LOAD_TURN_OVER;
        expect_choice(SUSPEND_PRIORITY, newest, "the id chosen when the best is of another class",
                      "Pass over each process whose residency.class is not the one asked for.");
        one->residency.class = LOAD_IN_TURN;
        for (int i = 0; i < TASKS; i++)
            tasks[i].waiting_for = &tasks[i] == one ? WAIT_NONE : WAIT_TIMER;
        expect_choice(SUSPEND_PRIORITY, newest, "the id chosen when only the best can run",
                      "The CPU would be left idle. Pass over a process unless another_can_run().");
        tear_down();
    }
}

static void line(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        set_up();
        expect_equal(pid_of(turn_first_in_line()), 0, "the id of the first in an empty line",
                     "Only suspended processes are in the line.");
        struct task *order[TASKS];
        for (uint32_t place = 0, start = below(TASKS); place < TASKS; place++) {
            order[place] = &tasks[(start + 2 * place) % TASKS];
            order[place]->residency.turn.ticket = 10 + place;
            order[place]->residency.suspended = place > 0;
        }
        expect_equal(pid_of(turn_first_in_line()), pid_of(order[1]), "the id of the first in line",
                     "Take the suspended process with the lowest ticket, or one could starve.");
        order[1]->killed_by = SIGKILL;
        expect_equal(pid_of(turn_first_in_line()), pid_of(order[2]),
                     "the same, when the first has been killed",
                     "Pass over one whose killed_by is set.");
        tear_down();
    }
}

static void suspend_and_resume(void)
{
    static struct wait_queue queue = WAIT_QUEUE_INIT(queue);
    struct message reason = {0};
    struct task *task = &tasks[0];
    *task = (struct task){.pid = 1, .waiting_for = WAIT_DISK, .residency.restoring = true};
    task->space = space_create(task);
    list_append(&queue.sleepers, &task->in_queue);
    task->residency.turn.used = LONGEST_ROUND; /* so its turn is over */
    const struct residency *its = &task->residency;

    suspend(task, &reason);
    expect(its->suspended && !its->restoring, "a suspended process is marked, and not `restoring`",
           "suspend() must mark its victim as `suspended`, and clear `restoring`.",
           "suspended is %d, and restoring %d", its->suspended, its->restoring);
    expect(its->class == LOAD_SUSPENDED, "a suspended process's working set no longer counts",
           "suspend() must give its victim the class LOAD_SUSPENDED.", "its class is %d",
           its->class);
    expect(its->turn.ticket && !its->turn.used, "a suspended process has joined the line",
           "Call turn_join_line(), or a process whose turn is over never gets another.",
           "it has not");
    expect_equal((uint32_t)task->counters.suspensions, 1, "its count of suspensions",
                 "Call count(task, suspensions, 1).");

    resume(task, &reason);
    expect(!its->suspended && its->activation, "a resumed process is active", "Call activate().",
           "it is not");
    expect(task->waiting_for == WAIT_DISK, "a resumed process goes on waiting for the disk",
           "Its page has not come yet. Wake a process only if it is waiting for WAIT_RESUME.",
           "it was woken");

    suspend(task, &reason);
    task->waiting_for = WAIT_RESUME;
    resume(task, &reason);
    expect(task->waiting_for == WAIT_NONE && its->restoring,
           "a process that waited to be resumed is awake, and `restoring`",
           "If it is waiting for WAIT_RESUME, set `restoring` and wake() it.",
           "it is %s, and restoring is %d", task->waiting_for ? "asleep" : "awake", its->restoring);
    list_remove(&task->in_queue);
    space_destroy(task->space);
}

/* Five processes thrash, and two would fit. */
static void cure(void)
{
    set_up();
    for (int i = 0; i < TASKS; i++) {
        tasks[i].space = space_create(&tasks[i]);
        tasks[i].space->working_set = options.frames * 2 / 5;
        tasks[i].residency.stall = 10 * SECOND;
    }
    load_review();
    uint32_t suspensions = 0;
    for (int i = 0; i < TASKS; i++) {
        suspensions += (uint32_t)tasks[i].counters.suspensions;
        space_destroy(tasks[i].space);
    }
    tear_down();
    expect_equal(suspensions, 3, "the suspensions among five processes, of which two fit",
                 "stop_thrashing() must suspend processes until the rest fit, and then stop.");
}

PROBES({"choose", choose}, {"line", line}, {"suspend", suspend_and_resume}, {"cure", cure})
