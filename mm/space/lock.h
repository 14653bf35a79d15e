/* mlock: keeping pages in memory. Ranges and results are as in mmap.h. Most of these may sleep. */
#pragma once

#include "mm/core/space.h"

enum { LOCKED_MAX = 8 * MIB / PAGE_SIZE }; /* pages, for each process */

/* When the pages of a range are locked: all at once, or each when it is first used. */
enum locking { LOCK_NEVER, LOCK_NOW, LOCK_ON_FAULT };

/* Touches each page of a range that is mapped, as far as it is allowed to. */
void map_populate(struct space *space, vaddr start, vaddr end);

/* Pins the pages. LOCK_NOW first brings them in. */
int map_lock(struct space *space, vaddr start, vaddr end, enum locking when);
int map_unlock(struct space *space, vaddr start, vaddr end);

/* The same for every page that allows access. LOCK_NOW locks the stack as far as it has grown. */
int map_lock_all(struct space *space, enum locking when);
void map_unlock_all(struct space *space);

/* For a resident page of a region that locks on fault. Past the limits, it stays pageable. */
void map_lock_resident(struct space *space, struct pte pte);

/* These do not sleep. The first counts pinned pages, and the second sees LOCK_ON_FAULT too. */
uint32_t map_count_locked(struct space *space, vaddr start, vaddr end);
bool map_has_locks(struct space *space, vaddr start, vaddr end);
