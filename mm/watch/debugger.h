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

/* A fault has four marks (kernel/x86/marks.h): for its kind or any kind, in its process or any
 * process. */
enum { ANY_KIND = FAULT_NONE, ANY_PID = 0, PID_MARKS = 64 };
enum { FAULT_MARKS = (ANY_KIND + 1) * PID_MARKS };

/* With the clock stopped, gives those in turn. Then starts the clock, and gives FAULT_MARKS. */
unsigned debugger_next_mark(const struct fault *fault);

/* A page is about to leave a resident set, or has just joined one. Returns its mark. */
unsigned debugger_page(const struct space *space, vaddr address, enum page_move move);

/* Programs share their addresses, so gdb must hear which one is about to run. */
void debugger_switching(const struct task *next);
void debugger_entering_user(void);
