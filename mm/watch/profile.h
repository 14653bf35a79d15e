/*
 * profile=on: telling the launcher which instruction took each fault, for `faultline profile`.
 *
 * The clock stops for every record, and the program's memory is read without touching it, so the
 * run is the one that it would have been. docs/internals/architecture.md describes the records.
 */
#pragma once

#include "mm/core/fault_record.h"

/* Whether to make the next two calls. Where runs repeat, a plain one must pay for them too. */
#define PROFILE_SEES_FAULTS (time_repeatable || options.profile)

/* Before a fault is served, and after. Neither sleeps. */
void profile_fault_begin(struct fault *fault);
void profile_fault_end(struct fault *fault);

/* A system call has returned. If it mapped memory or forked, the launcher is told. */
void profile_system_call(uint32_t number, struct trap *call);

/*
 * The launcher replaces each `ret` of malloc and its kin with an instruction that traps. If this is
 * such a trap, reports the new block, does the `ret`, and returns true.
 */
bool profile_malloc_returns(struct trap *trap);

/* Sends the running program's registers, and what on its stack may belong to a call. */
void profile_send_stack(void);

/* Frees the unwind tables, at power-off. */
void profile_finish(void);
