/*
 * Whether a process may have memory just now. Textbooks call this medium-term scheduling. The
 * record is kept with the process because it outlasts an exec; mm/load/ decides what goes in it.
 */
#pragma once

#include "kernel/base/time.h"

/* How load control classes a process. The last three are active: their working sets count. */
enum load_class {
    LOAD_IDLE,      /* it has been asleep for a while, or is ending */
    LOAD_SUSPENDED, /* it waits in line, with no frames */
    LOAD_TURN_OVER, /* it runs on until its frames are needed */
    LOAD_TOO_LARGE, /* in its turn, but its working set is larger than memory */
    LOAD_IN_TURN,
};

struct turn {
    uint32_t ticket;  /* its place in the line to be resumed; the lowest is first */
    nanoseconds used; /* how much of the turn has passed */
    nanoseconds ran;  /* its user time in this turn */
};

/* How long paging has held a process up, since memory was first short. */
struct memory_waits {
    nanoseconds all;      /* in faults, or suspended */
    nanoseconds deprived; /* the part that counts towards starvation */
};

/* What load control knows of a process. */
struct residency {
    enum load_class class; /* as of the latest review */
    bool suspended;
    bool restoring;                 /* it is to read its working set back before it runs on */
    bool refaulted;                 /* its latest fault was on a page of its working set */
    uint32_t activation;            /* counts up as processes are started or resumed */
    uint32_t recent_faults;         /* an eighth is forgotten at each review */
    nanoseconds reviewed_user_time; /* its user time at the latest review */
    nanoseconds stall;              /* see is_thrashing() in mm/load/load.c */
    struct memory_waits waits;
    struct turn turn;
};
