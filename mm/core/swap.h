/*
 * Swap: where dirty pages go when they leave memory. It is an array of slots, each of which holds
 * one page. There is no slot 0, so 0 can mean "none".
 *
 * A slot counts its users: the page-table entries that hold its number, and any frame that has a
 * copy of its page. A clean page keeps its slot, so evicting it again costs no write.
 *
 * Nothing above this interface knows what kind of disk the slots are on. Under `compress=` some are
 * on no disk at all: compressed_swap.h has the few calls that this adds.
 */
#pragma once

#include "mm/core/page_read.h"

enum { MOST_SLOTS = 1 << 20 }; /* an entry has 20 bits for a slot's number */

extern uint32_t swap_slots; /* on the disk; 0 if there is none */
extern uint32_t swap_slots_used;

/* Looks for the swap disk. Sleeps. */
void swap_init(void);

/* How many more pages can be written. */
uint32_t swap_slots_free(void);

/* Adds a user, takes one away, and counts them. A slot with none is free. */
void swap_share(uint32_t slot);
void swap_release(uint32_t slot);
uint32_t swap_users(uint32_t slot);

/* The most adjacent slots that one command can read or write. It is never over RUN_MAX. */
uint32_t swap_longest_run(void);

/* A slot's position on the disk, in pages, for comparing with others. 0: it is not on the disk. */
uint32_t swap_place(uint32_t slot);

/* Reads slots with one command, so their places must span at most swap_longest_run(). Sleeps. */
enum read_result swap_read(const struct page_read *pages, uint32_t count);

/* Reads a slot for the profiler: it does not sleep, and is not counted. False on an error. */
bool swap_peek(uint32_t slot, void *page);

/* A write of pages to adjacent slots. */
struct swap_write {
    uint32_t first_slot, room; /* free slots, of which the caller fills the first `count` */
    uint32_t count;
    void *pages[RUN_MAX];
    void (*done)(struct swap_write *write, bool failed); /* the write is freed after this */
};

/* Finds up to `wanted` adjacent free slots. Returns NULL if no write can be made now. */
struct swap_write *swap_write_begin(uint32_t wanted);

/* Starts the write, and does not sleep. Slots that cannot be written are never used again. */
void swap_write_submit(struct swap_write *write);
