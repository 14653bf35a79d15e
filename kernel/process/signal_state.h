/* What a process keeps about signals. Only kernel/unix/ and kernel/syscall/ act on it. */
#pragma once

#include "kernel/base/errors.h"
#include "kernel/base/time.h"
#include "kernel/x86/layout.h"

typedef uint64_t signal_set; /* signal N is bit N - 1 */

/* These two are laid out as programs pass them. */
struct signal_action {
    vaddr handler;
    uint32_t flags;
    vaddr restorer; /* where the handler returns to */
    signal_set blocked;
};

struct signal_stack {
    vaddr start;
    uint32_t flags, size;
};

/* One signal, with what its handler is told. */
struct signal {
    int16_t number, code;
    uint32_t source; /* the sender's id, or the address of a fault */
    uint32_t value;  /* what sigqueue() sent, or a child's status */
};

enum { ALARM_REAL, ALARM_VIRTUAL, ALARM_PROFILE, ALARMS };

struct alarm {
    struct timer timer;
    struct process *process;
    unsigned kind;
    nanoseconds due, interval; /* in real time or in CPU time, as its kind says */
};

struct signal_state {
    unsigned waiting_count;
    struct signal waiting[SIGNAL_MAX]; /* sent and not yet delivered, oldest first */
    signal_set blocked;
    signal_set usually_blocked; /* the same, except during a call such as sigsuspend() */
    bool stopped;
    bool single_steps; /* a handler has returned with the trap flag set */
    int unreported;    /* a stop or continuation, as a status for wait4(); or 0 */
    struct signal_action actions[SIGNAL_MAX];
    struct signal_stack stack; /* from sigaltstack() */
    struct alarm alarms[ALARMS];
};
