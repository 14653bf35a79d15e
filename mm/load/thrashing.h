/*
 * Telling thrashing from mere paging. A process's stall is the time that it has waited in page
 * faults, less three times the time that it has run. So the stall grows only in a process that goes
 * at under a quarter of its speed. A process is thrashing when its stall passes a threshold.
 */
#pragma once

#include "kernel/sched/task.h"

void thrashing_note_wait(struct task *task, nanoseconds waited);
void thrashing_note_run(struct task *task, nanoseconds ran);

bool is_thrashing(const struct task *task);
