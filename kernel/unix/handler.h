/*
 * Into a signal's handler and out again. The program's registers are saved on its own stack, in
 * Linux's layout, where the handler may read and change them. Each function may sleep.
 */
#pragma once

#include "kernel/process/process.h"

enum { SS_ONSTACK = 1, SS_DISABLE = 2 };

/* Linux's siginfo_t. */
struct signal_info {
    int32_t number, error, code;
    uint32_t source, user, value, rest[26];
};

static inline struct signal_info signal_info_of(struct signal signal)
{
    return (struct signal_info){signal.number, 0, signal.code, signal.source, 0, signal.value, {0}};
}

/* Returns false if the stack cannot be written. */
bool handler_enter(struct signal signal, const struct signal_action *action);

/* sigreturn(), or rt_sigreturn() if the handler was called `with_info`. */
void handler_return(bool with_info);

/* The two halves of sigaltstack(). The second returns 0 or a negative error. */
struct signal_stack handler_stack(void);
int handler_set_stack(struct signal_stack stack);
