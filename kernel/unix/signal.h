/*
 * Signals. One that is sent waits in its process's queue until it is not blocked. Then it is
 * ignored, or stops or kills the process, or a handler runs at the next return to user mode.
 */
#pragma once

#include "kernel/process/process.h"

enum { SIG_DFL, SIG_IGN };
enum { SA_NOCLDSTOP = 1, SA_NOCLDWAIT = 2, SA_SIGINFO = 4, SA_RESTORER = 0x04000000 };
enum { SA_ONSTACK = 0x08000000, SA_RESTART = 0x10000000, SA_NODEFER = 0x40000000 };
#define SA_RESETHAND 0x80000000U

enum { SI_TKILL = -6, SI_USER = 0, SI_KERNEL = 0x80 }; /* values of a signal's `code` */
enum { STATUS_STOPPED = 0x7f, STATUS_CONTINUED = 0xffff };

static inline signal_set signal_bit(int number)
{
    return (signal_set)1 << (unsigned)(number - 1) % SIGNAL_MAX;
}

#define UNBLOCKABLE (signal_bit(SIGKILL) | signal_bit(SIGSTOP))

/* The running process's. */
static inline struct signal_state *my_signals(void)
{
    return &this_process()->signals;
}

/* Never sleeps. Returns false if too many real-time signals are waiting. */
bool signal_send(struct process *process, struct signal signal);

/* What SIGCHLD and waitid() say of a child that has this wait status. */
struct signal signal_about_child(int pid, int status);

void signal_set_action(int number, const struct signal_action *action);
void signal_set_blocked(signal_set blocked);

signal_set signals_waiting(void);

/* Takes the lowest waiting signal of a set. If there is none, the result's number is 0. */
struct signal signal_take(signal_set set);

static inline bool signal_is_due(void)
{
    return my_signals()->waiting_count && signals_waiting() & ~my_signals()->blocked;
}

/*
 * Acts on the signals that are due and have no handler, and so sleeps if one stops the process.
 * Returns the action of the first that has a handler, or NULL.
 */
const struct signal_action *signal_next_action(void);

/* The same, and makes the return to user mode enter that handler. Ends a temporary mask. */
void signal_deliver(void);

/* Enters the handler for a fault. May sleep. Returns false if there is none, or it cannot run. */
bool signal_catch(struct signal signal);
