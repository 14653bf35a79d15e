/*
 * A demonstration of why a kernel must flush: the processor's own TLB goes on using an entry that
 * has been changed in the page table. user/stale.c prints what happens here.
 *
 * A program with a stale entry could reach a frame that is no longer its own. So the program has no
 * part in it: the page and both frames are the kernel's, and all is put right before anyone runs.
 */
#pragma once

#include "kernel/abi.h"
#include "kernel/lib/util.h"

/* Returns false if there is no memory for it. Never sleeps. */
bool stale_demonstrate(struct stale_story *story);
