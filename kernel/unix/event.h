/*
 * The one way in which a system call waits for another process, for input or for the clock.
 *
 * A process waits on an address, such as a pipe's, and whoever changes what is there announces it.
 * A wake-up may be spurious, so every caller is a loop: test the condition, wait, and test again.
 */
#pragma once

#include "kernel/process/process.h"

#define FOREVER  UINT64_MAX
#define ANYTHING NULL /* as the thing awaited: every announcement wakes the sleeper */

/*
 * Sleeps, and returns 0 if it is time to look again. Returns -ETIMEDOUT if the deadline has passed,
 * and -ERESTART if a signal's handler must run first or the process has been killed.
 */
int event_wait(const void *thing, enum wait_reason reason, nanoseconds deadline);

void event_announce(const void *thing);

/* Wakes the process if it is in event_wait(), whatever it awaits. */
void event_interrupt(struct process *process);

/* For the calls that fail with EINTR even if the handler has SA_RESTART. */
static inline int without_restart(int result)
{
    return result == -ERESTART ? -EINTR : result;
}
