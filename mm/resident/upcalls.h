/* Upcalls: the functions of higher layers that mm/resident/ calls. */
#pragma once

#include "kernel/base/time.h"
#include "kernel/x86/marks.h"
#include "mm/core/space.h"

/*
 * mm/watch/watch.c: a page is about to leave a resident set. Returns NO_MARK, or else stops the
 * clock and returns the page's mark (kernel/x86/marks.h), which the caller gives to PASS_PAGE_MARK.
 */
unsigned watch_page_leaving(const struct space *space, vaddr address);

enum { PAGE_MARKS = 512, NO_MARK = PAGE_MARKS };

/* This is a macro so that gdb's `vm watch` stops in the code that moves the page. */
#define PASS_PAGE_MARK(row, hook)                                                \
    for (unsigned mark = (hook); mark != NO_MARK; mark = NO_MARK, time_resume()) \
    PASS_MARK(row, PAGE_MARKS, mark, "i"(0))

/* The rest are in mm/watch/trace.c, and do nothing unless a trace is being recorded. */
bool trace_is_recording(void);

/* A page leaves its pool, or ceases to exist, without being the policy's victim. */
void trace_frame_freed(const struct frame *frame);
void trace_page_freed(page_id id);

/* A mapping has unlocked a page. Returns true if it was evicted, to agree with the trace. */
bool trace_evicts_unlocked(struct frame *frame);
