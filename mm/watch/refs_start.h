/* The frames that are full before a string begins: mm/policy/preload.h, with real pages. */
#pragma once

#include "kernel/base/options.h"
#include "mm/watch/refs_script.h"

/*
 * Copies the script's history from the running process, and sets wanted->start_time. Returns
 * false if it cannot be read.
 */
bool start_read(const struct script_header *script, struct options *wanted);

/* The pools are new. Sets every process's virtual time for the first step. */
void start_prepare(void);

/* The step's page has been touched. Returns false if there was no frame for it. */
bool start_step(uint32_t word);

/* After the last step, if there are any: places the hands, and frees the history. */
void start_finish(void);

/* Frees the history, if the run ends first. */
void start_abandon(void);

/* What the start was, for the sentences above the table. */
struct start_facts {
    uint32_t frames;
    uint32_t oldest_frame;
    bool timed;    /* it gave times */
    bool has_hand; /* it had a > */
};
extern struct start_facts start_facts;
