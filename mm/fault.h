/* Page faults. Start reading at fault_serve(), in fault.c. */
#pragma once

#include "mm/core/fault_record.h"

/* gcc does not tell gdb where to find an argument that is passed on the stack. */
#define IN_REGISTER __attribute__((regparm(1)))

/*
 * Makes an access possible. The caller fills in `space` and `write`; and either `address` and
 * `trap`, or for read() and write() `object`, `index` and `id`. May sleep. Returns false if the
 * process is killed or the page unreadable, or if the access is not allowed, when `kind` is
 * FAULT_SEGV.
 */
IN_REGISTER bool fault_serve(struct fault *fault);
