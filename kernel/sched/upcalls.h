/* What the scheduler tells the parts above it. Each is defined in the file that is named. */
#pragma once

#include "kernel/sched/task.h"

/* mm/paging.c: `next` is about to run in place of `current`, and needs its address space. */
void paging_switch_to(struct task *next);

/* mm/watch/debugger.c: the running process has been killed, but has not yet freed anything. */
void debugger_killed(int signal);

/* kernel/report/sample.c: a few milliseconds have passed. */
void sample_if_due(void);
