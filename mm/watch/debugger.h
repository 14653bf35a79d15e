/*
 * Where gdb's `vm` commands stop the machine (tools/gdb).
 *
 * When QEMU stops at a breakpoint, its clock leaps to the next timer. So these calls stop the
 * guest's clock first, and do so whether or not a debugger is there: the run is then the same.
 */
#pragma once

#include "kernel/sched/sched.h"
#include "mm/core/fault_record.h"

enum page_move { PAGE_LEAVING, PAGE_ARRIVED };

/* A fault runs four marks (marks.h): its kind or any kind, each with its pid or any pid. */
enum { ANY_KIND = FAULT_NONE, ANY_PID = 0, PID_MARKS = 64 };
enum { FAULT_MARKS = (ANY_KIND + 1) * PID_MARKS };

/* Returns those four in turn. The fifth call restarts the clock, and returns FAULT_MARKS. */
unsigned debugger_next_mark(const struct fault *fault);

/* A page is about to leave a resident set, or has just joined one. Returns its mark. */
unsigned debugger_page(const struct space *space, vaddr address, enum page_move move);

/* All programs use the same addresses, so gdb must be told whose symbols to load. */
void debugger_switching(const struct task *next);
void debugger_entering_user(void);
