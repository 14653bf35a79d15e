/*
 * Keeping the cost of watching out of a process's own time.
 *
 * Entering and leaving the kernel counts as user time. While references are watched there are so
 * many traps that the process's pages would seem much older than they are. So each trap's cost is
 * moved to system time, and moved back if the trap would have happened anyway.
 */
#pragma once

#include "kernel/base/time.h"

/* The running process has trapped, after `stay` in user mode. */
void trap_cost_discount(nanoseconds stay);

/* That trap was a real fault, or a system call. */
void trap_cost_restore(void);
