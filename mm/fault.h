/* Page faults. Start reading at fault_serve(), in fault.c. */
#pragma once

#include "mm/core/fault_record.h"

/* Passes the argument in a register: gcc does not tell gdb where to find one on the stack. */
#define IN_REGISTER __attribute__((regparm(1)))

/*
 * Serves one fault. The caller fills in `space` and `write`; and either `address` and `trap`, or
 * for read() and write() `object`, `index` and `id`. May sleep. Returns false if the process is
 * killed, the page cannot be read, or the access is not allowed (then `kind` is FAULT_SEGV).
 */
IN_REGISTER bool fault_serve(struct fault *fault);
