/*
 * profile=on: telling the launcher which instruction took each fault, for `faultline profile`.
 *
 * The clock stops for every record, and the program's memory is read without touching it, so
 * profiling does not change the run. docs/internals/architecture.md describes the records.
 */
#pragma once

#include "mm/core/fault_record.h"

/* Before a fault is served, and after; or after a TLB miss. The caller has stopped the clock. */
void profile_fault_begin(struct fault *fault);
void profile_fault_end(const struct fault *fault, uint32_t tlb_misses);

/* A system call has returned. If it mapped memory or forked, the launcher is told. */
void profile_system_call(uint32_t number, const struct trap *call);

/*
 * The launcher replaces each `ret` of malloc, calloc and the like with an instruction that traps.
 * If this is such a trap, reports the new block, does the `ret`, and returns true.
 */
bool profile_malloc_returns(struct trap *trap);

/* Frees the unwind tables, at power-off. */
void profile_finish(void);
