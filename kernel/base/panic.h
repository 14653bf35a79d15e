/* Stopping on a bug in the kernel, or in a policy. No user program can bring this about. */
#pragma once

#include "kernel/lib/util.h"

/* Prints the reason and a backtrace, and powers off. */
PRINTF_LIKE(1) _Noreturn void panic(const char *format, ...);

/* The same, for code that was interrupted at `eip`. `stack` is the top of its stack, or NULL. */
_Noreturn void panic_at(uint32_t eip, uint32_t ebp, const uint32_t *stack, const char *reason);

#define assert(condition) \
    ((condition) ? (void)0 : panic("%s:%d: failed: %s", __FILE__, __LINE__, #condition))
