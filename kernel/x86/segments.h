/*
 * The x86's descriptor tables. Paging does the protecting, so the segments are flat, with three
 * more for thread-local data. The gates lead every trap to vectors.asm.
 */
#pragma once

#include <stdint.h>

/* Selectors; vectors.asm knows USER_DATA too. The low two bits are the ring. */
enum { KERNEL_CODE = 0x08, KERNEL_DATA = 0x10, USER_CODE = 0x1b, USER_DATA = 0x23 };

enum { FIRST_THREAD_SEGMENT = 6, THREAD_SEGMENTS = 3 }; /* as in Linux */
enum { SYSTEM_CALL = 0x80 };                            /* the vector of `int 0x80` */

void segments_init(void);

/* Resets the processor, as it does itself when it can handle neither a fault nor a double fault. */
_Noreturn void triple_fault(void);

/* A ring 3 data segment of 4 GiB. */
uint64_t segment_for_thread(uint32_t base);

/* Installs a process's segments, and the stack on which its traps will arrive. */
void segments_switch(const uint64_t segments[THREAD_SEGMENTS], void *kernel_stack_top);
