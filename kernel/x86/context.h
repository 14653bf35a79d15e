/* A process's processor state: its kernel stack, and the registers that a trap does not save. */
#pragma once

#include "kernel/x86/segments.h"
#include "kernel/x86/trap_frame.h"

/*
 * The deepest path is a system call that faults on a compressed page, sleeps for the disk, and runs
 * load control's timer meanwhile. By gcc's -fcallgraph-info=su, that takes about 8.5 KiB.
 */
#ifdef __OPTIMIZE__
enum { KERNEL_STACK_SIZE = 12 * KIB };
#else /* every variable then has a place of its own on the stack */
enum { KERNEL_STACK_SIZE = 16 * KIB };
#endif

struct context {
    _Alignas(16) uint8_t floating_point[512]; /* x87 and SSE, as FXSAVE writes them */
    uint64_t segments[THREAD_SEGMENTS];
    uint16_t fs, gs;
    void *stack;
    void *stack_pointer;
};

/* The x87 and SSE registers as a signal's handler sees them: as FNSAVE writes them, then FXSAVE. */
struct floating_point {
    uint8_t x87[112], sse[512];
};

/* Turns on x87 and SSE. */
void context_init(void);

/*
 * Makes a context that calls `start` and then returns to user mode. It is a copy of the running
 * one, `from`, in all but its `stack`, which is KERNEL_STACK_SIZE bytes that the caller owns.
 */
void context_create(struct context *context, struct context *from, void *stack,
                    void (*start)(void));

/* The program's own registers, saved at the top of the kernel stack. */
struct trap *context_user_registers(const struct context *context);

/* Gives the running context the registers of a program that has just been loaded. */
void context_start_program(struct context *context, uint32_t entry, uint32_t stack_pointer);

/* Gives the running context a segment for thread-local data. */
void context_set_segment(struct context *context, unsigned index, uint32_t base);

/* These are for the running context. Any contents are safe to set; NULL sets a new program's. */
void context_get_floating_point(struct context *context, struct floating_point *registers);
void context_set_floating_point(struct context *context, const struct floating_point *registers);

void context_switch(struct context *from, struct context *to);
