/*
 * A fully associative TLB that replaces its oldest entry. An entry belongs to a resident page, and
 * is known here by that page's frame. So it is a process's own, and a switch flushes nothing.
 */
#pragma once

#include "kernel/lib/list.h"
#include "kernel/lib/util.h"

struct tlb {
    uint32_t size, used;   /* in entries; a size of 0 is no TLB */
    struct link entries;   /* oldest first */
    struct link *of_frame; /* each frame's place among those; zeroed if it has none */
};

void tlb_start(struct tlb *tlb, uint32_t size, size_t frames);
void tlb_stop(struct tlb *tlb);

/* Returns whether it hits. A miss makes an entry. */
bool tlb_look_up(struct tlb *tlb, size_t frame);

/* The frame's page is no longer resident. */
void tlb_forget(struct tlb *tlb, size_t frame);
