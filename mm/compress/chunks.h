/*
 * Room for compressed pages, which are of all sizes, in frames.
 *
 * The frames are cut into small chunks, and a page is a chain of those. The chunks in use are kept
 * together: when one is freed, the very last is moved into its place. So only the last frame is
 * ever partly empty, and it is given back as soon as it is empty.
 */
#pragma once

#include "kernel/lib/util.h"

enum { CHUNK_BYTES = 120 };

struct chunk {
    struct chunk *next;
    struct chunk **pointer; /* the pointer to this chunk, to be updated if the chunk moves */
    struct chunk_bytes {
        uint32_t words[CHUNK_BYTES / 4];
    } bytes;
};

extern uint32_t chunks_in_use;

/*
 * Copies `size` bytes, rounded up to whole chunks, to a chain at `*first`. Returns false if that
 * would take more than `most_frames` in all. A new frame may take memory over its budget, until the
 * caller empties another.
 */
bool chunks_store(struct chunk **first, const void *from, uint32_t size, uint32_t most_frames);

/* Copies a chain out. `to` needs room for the size rounded up to whole chunks. */
void chunks_load(const struct chunk *first, void *to);

/* Leaves `*first` NULL. */
void chunks_free(struct chunk **first);
