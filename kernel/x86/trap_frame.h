/* What a trap leaves on the kernel stack. */
#pragma once

#include "kernel/lib/util.h"

/* The interrupted code's registers, as vectors.asm and the processor push them. */
struct trap {
    uint16_t ds, es;
    uint32_t edi, esi, ebp, unused_esp, ebx, edx, ecx, eax;
    uint32_t vector, error;
    uint32_t eip, cs, eflags;
    uint32_t esp, ss; /* only for a trap from user mode */
};

/* In the error code of a page fault (Intel SDM vol. 3, section 4.7). */
enum { ERROR_PRESENT = 1 << 0, ERROR_WRITE = 1 << 1 };
