/* mlock: keeping pages in memory. Ranges and results are as in mmap.h. Most of these may sleep. */
#pragma once

#include "mm/core/fault_record.h"

enum { LOCKED_MAX = 8 * MIB / PAGE_SIZE }; /* pages, for each process */

/* When the pages of a range are locked: all at once, or each when it is first used. */
enum locking { LOCK_NEVER, LOCK_NOW, LOCK_ON_FAULT };

/* MAP_POPULATE: faults in each page of a mapped range, and stops at the first that fails. */
void map_populate(struct space *space, vaddr start, vaddr end);

/* Pins the pages. LOCK_NOW first brings them in. */
int map_lock(struct space *space, vaddr start, vaddr end, enum locking when);
int map_unlock(struct space *space, vaddr start, vaddr end);

/* The same for every page that allows access. LOCK_NOW locks the stack as far as it has grown. */
int map_lock_all(struct space *space, enum locking when);
void map_unlock_all(struct space *space);

/* Locks a page if it is resident, unless LOCKED_MAX or kernel memory forbids. Does not sleep. */
void map_lock_resident(struct space *space, struct pte pte);

static inline void map_lock_after_fault(const struct fault *fault)
{
    if (fault->region && fault->region->locks_on_fault)
        map_lock_resident(fault->space, fault->pte);
}

/* Neither sleeps. The first counts locked pages; the second is also true under LOCK_ON_FAULT. */
uint32_t map_count_locked(struct space *space, vaddr start, vaddr end);
bool map_has_locks(struct space *space, vaddr start, vaddr end);
