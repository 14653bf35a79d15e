/*
 * Telling thrashing from mere paging. A process's stall is the time that it has waited in page
 * faults, less three times the time that it has run. So the stall grows only in a process that goes
 * at under a quarter of its speed. The system is thrashing when the stalls of the active
 * processes add up to a threshold, so the more of them stall, the sooner it is seen.
 */
#pragma once

#include "kernel/sched/task.h"

void thrashing_note_wait(struct task *task, nanoseconds waited);
void thrashing_note_run(struct task *task, nanoseconds ran);

bool is_thrashing(void);
