/* Suspending and resuming a process, and whom to suspend (`suspend=`). */
#pragma once

#include "kernel/lib/format.h"
#include "kernel/sched/task.h"

/* Takes the process's frames at once. It stops when it next would return to user mode. */
void suspend(struct task *task, const struct message *reason);
void resume(struct task *task, const struct message *reason);

/* Marks a new or resumed process as active, and as the newest. */
void activate(struct task *task);

/*
 * Each picks a process to suspend: the first from `class`, by `suspend=`, with ties to the newest;
 * the second, the oldest whose turn is over. Each returns NULL rather than the last that can run.
 */
struct task *suspend_choose(enum load_class class);
struct task *suspend_longest_active(void);

/* Adds why `suspend=` chose `victim`. */
void suspend_explain(const struct task *victim, struct message *reason);
