/*
 * Guest time, which is the emulated machine's own, and timers.
 *
 * Under `qemu -icount` the processor's cycle counter counts instructions, so a run can repeat
 * exactly. What would spoil that is waiting for the host: a real disk transfer, a full serial port.
 * So the clock is stopped for those, and for work that only observes (audits, samples).
 */
#pragma once

#include "kernel/lib/list.h"
#include "kernel/lib/util.h"

typedef uint64_t nanoseconds;

#define MICROSECOND ((nanoseconds)1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND      (1000 * MILLISECOND)

static inline nanoseconds shorter(nanoseconds a, nanoseconds b)
{
    return a < b ? a : b;
}

static inline nanoseconds longer(nanoseconds a, nanoseconds b)
{
    return a > b ? a : b;
}

/* Whether the processor's clock counts instructions. If not, it is never stopped. */
extern bool time_repeatable;

void time_init(void);

/* Makes this moment time 0. No timer may be pending. */
void time_reset(void);

nanoseconds time_now(void);

/* These nest. Nothing between them may sleep. */
void time_stop(void);
void time_resume(void);

/* Sets the stopped clock back by `passed`. Nobody may have read the time during that span. */
void time_refund(nanoseconds passed);

struct timer {
    struct link link;
    nanoseconds due;
    bool pending;
    /* Runs between traps or while idle, never in the midst of other kernel code. May not sleep. */
    void (*expire)(struct timer *timer);
};

/* Starts a timer, or moves one that is pending. */
void timer_start(struct timer *timer, nanoseconds due);
void timer_cancel(struct timer *timer);
bool timers_pending(void);

/* Runs the timers that are due, and arranges an interrupt for the next. */
void timers_run(void);

/* Sets that interrupt up again after time_stop() has cancelled it. Runs no timer. */
void timers_rearm(void);

/* Skips ahead to the next timer. Returns false unless time is repeatable and there is one. */
bool time_leap(void);
