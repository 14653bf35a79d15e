/*
 * tlb=N: a TLB that the kernel loads, as on MIPS, since the x86's own cannot be seen.
 *
 * Only a page that has an entry in this TLB may be present in the page table. Every other resident
 * page is hidden (observe.h). So each miss is a real trap, which makes an entry, and hides the page
 * whose entry it replaces. open_pages.h uses the same trick.
 *
 * One instruction may need more pages than a set has entries. A page that it has been given then
 * stays present without its entry, until a single-step trap says that the instruction is done.
 */
#pragma once

#include "mm/core/fault_record.h"
#include "mm/watch/tlb.h"

/* NULL without tlb=. The functions after machine_tlb_configure() need it. */
extern struct tlb *machine_tlb;

/* From an address to its page's tag, and from a tag to the entry in the page table. */
static inline struct tlb_tag tag_of(const struct space *space, vaddr address)
{
    return (struct tlb_tag){(void *)space, address / PAGE_SIZE};
}

static inline struct pte pte_of(struct tlb_tag tag)
{
    const struct space *space = tag.space;
    return pte_find(space->directory, tag.page * PAGE_SIZE);
}

/* Makes, replaces or frees the TLB, as `wanted` asks. Only making one can fail. */
bool machine_tlb_configure(const struct options *wanted, struct message *why);

/* Empties the TLB, and restarts its random numbers. */
void machine_tlb_reset(void);

/* An access has trapped, and is about to be served. */
void machine_tlb_trap(const struct fault *fault);

/* The fault's page has been mapped. Counts the miss, if it is one, and makes the TLB entry. */
void machine_tlb_refill(const struct fault *fault);

/* While every reference is watched: the instruction uses this open page too. */
void machine_tlb_note_use(struct space *space, vaddr page);

/* These pages are about to be evicted, unmapped or protected. */
void machine_tlb_invalidate(const struct space *space, vaddr start, vaddr end);

/* The space is about to be freed. */
void machine_tlb_forget(const struct space *space);

/* The running process is about to return to its program. */
void machine_tlb_before_user(void);

/* Panics unless the TLB and the page tables agree. */
void machine_tlb_audit(void);
