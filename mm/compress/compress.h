/*
 * Compressed memory, for `compress=`. Expanding a page takes far less time than reading it, and
 * most pages shrink to a half or less. So some of the frames are better spent on holding evicted
 * pages compressed. In this folder "the pool" means those frames, and not a policy's pool.
 *
 * To the rest of the kernel this is just more swap. The slots that follow the disk's last one are
 * the pool's, and swap.c passes on the calls that name them. A page in such a slot is in one of
 * three places:
 *
 *     nowhere       it is one word repeated, and that word is all that is kept
 *     in the pool   compressed by lz4.h, and stored by chunks.h
 *     on the disk   overflow.h has written it there, still compressed, because the pool was full
 */
#pragma once

#include "mm/compress/chunks.h"
#include "mm/core/compressed_swap.h"

/* How a page was compressed: all that it takes to expand it. */
struct compression {
    page_id id; /* gives the page's address, which pointers.h needs */
    uint16_t size;
    bool has_pointers; /* they have been made relative (pointers.h) */
};

struct compressed_page {
    struct link link; /* in the pool: on one of the two lists below, or on overflow.c's */
    uint32_t slot;
    struct compression how;
    struct chunk *chunks; /* NULL unless it is in the pool */
    uint32_t where;       /* the repeated word if how.size is 0; else its offset in swap, or 0 */
    uint8_t users;
};

/* The pool's pages, oldest first. A page moves to the second list when a fault expands it. */
extern struct link pool_waiting, pool_expanded;

/* The most frames that the pool may have now. */
uint32_t compress_limit(void);

/* The page in one of the pool's slots, which must have a user. */
struct compressed_page *compressed_page(uint32_t slot);

/* The compressed slots made so far run from swap_first_compressed() up to this. */
uint32_t compress_slots_end(void);

/* Returns false if the bytes are damaged. */
bool compress_expand_bytes(const void *bytes, struct compression how, void *page);

/* Expands a page that is not on the disk, and changes nothing. Returns false if it is damaged. */
bool compressed_expand(const struct compressed_page *stored, void *page);

static inline bool compressed_is_on_disk(const struct compressed_page *stored)
{
    return stored->how.size && !stored->chunks;
}
