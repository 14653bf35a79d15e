/* Upcalls: the functions of higher layers that mm/space/ calls. */
#pragma once

#include "mm/core/space.h"

/*
 * mm/fault_in.c: serves any fault that an access by the kernel would take. Returns the present
 * entry, or one whose `word` is NULL if the access is not allowed. May sleep. The page stays
 * resident until the caller sleeps or calls progress_made(), which it must do after the access.
 */
struct pte fault_in(vaddr address, bool write);

/* mm/fault_in.c: tries to bring a page in before it is needed, and counts no fault. May sleep. */
bool fault_in_ahead(vaddr address);

/* mm/watch/watch.c: the entry may have been made present without an access, as by fork. */
void watch_entry_mapped(struct pte pte);

/* mm/watch/watch.c: these pages are about to be unmapped or moved, or made less accessible. */
void watch_pages_changing(const struct space *space, vaddr start, vaddr end);

/* mm/watch/watch.c: the space is about to be freed. */
void watch_space_ends(struct space *space);

/* mm/watch/trace.c: the entry is about to move to another address. */
void trace_page_moving(struct space *space, struct pte pte);
