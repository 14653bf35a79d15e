/*
 * open=N: watching references quickly, and not quite exactly.
 *
 * Most of a program's references are to a few pages. So each process has a TLB of N entries (tlb.h)
 * whose pages stay present, and only a miss traps and is recorded. The TLB replaces by second
 * chance: a page that has been used since it was last looked at is recorded again, and stays. What
 * is lost is the order of uses among those N pages, which matters little to a policy that has
 * several times N frames.
 */
#pragma once

#include "mm/core/fault_record.h"

/* Gives the space its table of open pages, if it has none. Returns false if memory is short. */
bool open_pages_start(struct space *space);

/* An access has trapped. Records it, and gives its page an entry. */
void open_pages_note(struct fault *fault);

/* One of the space's pages is about to be evicted. */
void open_pages_leaving(const struct space *space, vaddr address);
