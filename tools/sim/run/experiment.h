/*
 * Several runs over one trace, which is read once.
 *
 * The optimum needs the whole trace in memory, and a trace may be endless. So events are held only
 * up to HELD_MAX. A trace that ends by then gets the optimum for comparison; a longer one is played
 * as it comes, without. A run whose own policy needs the future has the whole trace held, and
 * so does one whose quota is a share of the frames, since that depends on how many processes come.
 */
#pragma once

#include "tools/sim/model/machine.h"
#include "tools/sim/run/recording.h"

enum { HELD_MAX = 4000000, FUTURE_MAX = 250000000 };

/* The state after one reference. */
struct step {
    uint32_t resident;
    bool faulted;
};

struct run {
    struct settings settings;
    struct machine machine;
    uint64_t opt_faults; /* the optimum's in as many frames; 0 if it is not known */
    struct step *steps;  /* one for each reference, if they were asked for */
};

/* Starts zeroed, but for the first four. */
struct experiment {
    struct run *runs;
    size_t run_count;
    bool keep_steps;
    const struct premises *premises;

    bool started;
    uint64_t references;
    uint32_t processes, running;
    uint64_t first_touches[PROCESSES_MAX]; /* of each process */
    bool *touched;                         /* for each page, since it was last freed */
    size_t page_room;
    struct recording held;
    bool holding;   /* `held` has every event so far */
    bool streaming; /* the runs have played every event so far */
};

/* Takes the next events of the trace; `context` is the experiment. */
void experiment_consume(void *context, struct batch batch);

/* The trace has ended. Afterwards each run has its counts. */
void experiment_finish(struct experiment *experiment);

void experiment_free(struct experiment *experiment);
