/* exec: a new program for the running process. It only makes regions, and faults load the pages. */
#pragma once

#include "kernel/base/time.h"
#include "mm/core/object.h"

enum { TICKS_PER_SECOND = 100 }; /* the unit of times() and /proc; programs get it as AT_CLKTCK */

static inline uint64_t in_ticks(nanoseconds time)
{
    return time / (SECOND / TICKS_PER_SECOND);
}

/* A program's arguments and then its environment, as strings laid end to end. */
struct arguments {
    char *text;
    size_t size;
    unsigned count, environment_count;
};

/*
 * Sleeps. On a negative error the old program is intact. On 0 the new one starts at the next return
 * to user mode. A file that cannot be run is explained on the console.
 */
int exec_program(struct object *file, const struct arguments *arguments);
