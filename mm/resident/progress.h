/*
 * The guard against livelock: making sure that an instruction finishes.
 *
 * One x86 instruction can need six pages at once. With few frames, the fault that brings in one of
 * them may evict another, and so on for ever. So when one instruction has faulted more than six
 * times, we pin each page that it gets. A single-step trap tells us when it is done, and the pages
 * are then unpinned. Only one process at a time may do this, or two could each hold frames that the
 * other needs.
 */
#pragma once

#include "mm/core/fault_record.h"

/*
 * Before and after each fault. The first may sleep, and returns false if the process is killed. It
 * kills a process whose instruction needs more frames than the process may have.
 */
bool progress_begin(struct fault *fault);
void progress_end(struct fault *fault);

/* The running process has finished its instruction, or the kernel its access. */
void progress_made(void);

/* Unpins the pages that this guard has pinned, whichever process they are for. */
void progress_release_pages(void);
