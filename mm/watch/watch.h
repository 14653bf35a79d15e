/*
 * The hooks by which onlookers follow a fault: gdb, the page, traces and the audit. None of them
 * is needed to serve it. Lower folders have a few more hooks, in their upcalls.h.
 */
#pragma once

#include "mm/core/fault_record.h"
#include "mm/resident/upcalls.h"
#include "mm/watch/debugger.h"

/*
 * An access is allowed, and is about to be served. May sleep. Returns false for a page that is only
 * being fetched ahead, while every reference is watched: a trace could not show that.
 */
bool watch_reference(struct fault *fault);

/*
 * The fault's kind is known, and nothing has been done about it. If the kernel made the access trap
 * only in order to see it, the kind becomes FAULT_NONE. The macro adds the place where gdb stops.
 */
void watch_fault_begin(struct fault *fault);
#define WATCH_FAULT_BEGIN(fault)  \
    do {                          \
        watch_fault_begin(fault); \
        PASS_FAULT_MARKS(fault);  \
    } while (0)

/* The fault has been served and counted. May sleep. Returns a mark, as watch_page_arrived() does.
 */
unsigned watch_fault_end(struct fault *fault);
#define WATCH_FAULT_END(fault) PASS_PAGE_MARK(arrived_marks, watch_fault_end(fault))
