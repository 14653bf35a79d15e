/*
 * The hooks through which gdb, the web page, traces, tlb= and check=on observe paging. None of them
 * is needed to serve a fault. Lower folders have a few more hooks, in their upcalls.h.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/resident/upcalls.h"
#include "mm/watch/debugger.h"

/*
 * An access is allowed, and is about to be served. Returns false for a page that madvise() is
 * fetching ahead, while every reference is watched: a trace could not show that.
 */
bool watch_reference(struct fault *fault);

/*
 * The fault's kind is known, and nothing has been done about it. If the kernel made the access trap
 * only in order to see it, the kind becomes FAULT_NONE. Returns a mark (kernel/x86/marks.h). The
 * macro runs the marks, so that gdb stops in the caller, from where `next` goes on with the fault.
 */
unsigned watch_fault_begin(struct fault *fault);
#define WATCH_FAULT_BEGIN(fault)                                       \
    for (unsigned mark = watch_fault_begin(fault); mark < FAULT_MARKS; \
         mark = debugger_next_mark(fault))                             \
    PASS_MARK(fault_marks, FAULT_MARKS, mark, "r"(fault))

/* The fault has been served and counted. Returns a mark, as watch_page_leaving() does. */
unsigned watch_fault_end(struct fault *fault);
#define WATCH_FAULT_END(fault) PASS_PAGE_MARK(arrived_marks, watch_fault_end(fault))

/* The running process has trapped after time `stay` in user mode; or is about to go back. */
void watch_after_user(nanoseconds stay);
void watch_before_user(void);

/* Under `refs`, virtual time counts references, and refs.c advances it and gives the ticks. */
static inline bool watch_keeps_time(void)
{
    return options.refs;
}

/* No process is left. Makes the last audit, and frees the observers' memory. */
void watch_stop(void);

/* What watching has to add to the summary on the console, and to the report. */
void watch_print_summary(void);
void watch_send_report(void);
