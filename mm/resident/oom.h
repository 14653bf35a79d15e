/* The last resort when memory runs out: one process is killed, so that the rest can go on. */
#pragma once

#include "kernel/lib/util.h"

/* What has run out. */
enum shortage { OUT_OF_SWAP, OUT_OF_KERNEL_MEMORY };

/* Kills the process that holds the most of it, unless one has been killed and not yet ended. */
void oom_kill(enum shortage shortage);

/* Calls oom_kill() for kernel memory, and sleeps. Returns false if this process is killed. */
bool oom_wait_for_kernel_memory(void);
