/* The part of swap's interface that only `compress=` uses. mm/compress/ implements it. */
#pragma once

#include "mm/core/frame.h"
#include "mm/core/swap.h"

enum store_result {
    STORED = 1,
    STORE_TOO_LARGE, /* the page does not shrink enough */
    STORE_NO_ROOM,   /* it may be offered again later */
};

enum { STORE_BYTES_MAX = PAGE_SIZE * 15 / 16 }; /* what one frame of the compressed pool holds */

/*
 * Compresses a page to `most_bytes` or fewer, into a new slot, whose one user is the caller.
 * This takes no disk and does not sleep. It may take frames_unspent below zero, until the caller
 * empties a frame.
 */
enum store_result swap_store(const void *page, page_id id, uint32_t most_bytes, uint32_t *slot);

/* Drops compressed copies that are not needed. Returns whether swap_pool_write() is due. */
bool swap_pool_make_room(void);

/* Starts moving the oldest compressed pages to the disk. No other swap_write may be open. */
void swap_pool_write(void (*done)(void));
bool swap_pool_is_writing(void);

/* Compressed pages use the slots from swap_first_compressed() up to swap_slots_end(). */
static inline uint32_t swap_first_compressed(void)
{
    return max(swap_slots, 1);
}

static inline uint32_t swap_slots_end(void)
{
    enum { SLOTS_PER_FRAME = 8 };
    return min(swap_first_compressed() + frame_table_size * SLOTS_PER_FRAME, MOST_SLOTS);
}

static inline bool swap_is_compressed(uint32_t slot)
{
    return slot >= swap_first_compressed() && slot < swap_slots_end();
}

/* swap.h's calls, for those slots. */
void compressed_share(uint32_t slot);
void compressed_release(uint32_t slot);
uint32_t compressed_users(uint32_t slot);
uint32_t compressed_place(uint32_t slot);
bool compressed_peek(uint32_t slot, void *page);

/* Accepts both compressed slots and ordinary ones. */
enum read_result compressed_read(const struct page_read *pages, uint32_t count);
