/* The last resort when memory runs out: one process is killed, so that the rest can go on. */
#pragma once

#include "kernel/lib/util.h"

enum shortage { OUT_OF_SWAP, OUT_OF_KERNEL_MEMORY };

/* Kills whoever has most of what is short, unless a process is already on its way out. */
void oom_kill(enum shortage shortage);

/* Does that for kernel memory, and sleeps until some is freed. False if this process is killed. */
bool oom_wait_for_kernel_memory(void);
