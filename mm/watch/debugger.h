/*
 * Where gdb's `vm` commands stop the machine (tools/gdb).
 *
 * When QEMU stops at a breakpoint, its clock leaps to the next timer. So these calls stop the
 * guest's clock first, and do so whether or not a debugger is there: the run is then the same.
 */
#pragma once

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "kernel/x86/marks.h"
#include "mm/core/fault_record.h"

enum page_move { PAGE_LEAVING, PAGE_ARRIVED };

/* Under --realtime runs do not repeat anyway, so these calls are skipped unless gdb=on. */
#define DEBUGGER_MAY_STOP (time_repeatable | options.gdb)

#define tell_debugger(call)    \
    do {                       \
        if (DEBUGGER_MAY_STOP) \
            debugger_##call;   \
    } while (0)

/* A fault has four marks: for its kind or any kind, in its process or any process. */
enum { ANY_KIND = FAULT_NONE, ANY_PID = 0, PID_MARKS = 64 };
enum { FAULT_MARKS = (ANY_KIND + 1) * PID_MARKS };

/* Gives those in turn, and then FAULT_MARKS. */
unsigned debugger_next_mark(const struct fault *fault);

/* This is a macro so that gdb stops in the caller, from where `next` goes on through the fault. */
#define PASS_FAULT_MARKS(fault)                                                                 \
    for (unsigned mark; DEBUGGER_MAY_STOP && (mark = debugger_next_mark(fault)) < FAULT_MARKS;) \
    PASS_MARK(fault_marks, FAULT_MARKS, mark, "r"(fault))

/* A page is about to leave a resident set, or has just joined one. Returns its mark. */
unsigned debugger_page(const struct space *space, vaddr address, enum page_move move);

/* Programs share their addresses, so gdb must hear which one is about to run. */
void debugger_switching(const struct task *next);
void debugger_entering_user(void);
