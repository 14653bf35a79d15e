#include "mm/compress/chunks.h"

#include "kernel/base/counters.h"
#include "mm/core/frame.h"

enum { CHUNKS_PER_FRAME = PAGE_SIZE / sizeof(struct chunk) };

uint32_t chunks_in_use;

static struct frame *last_frame(void)
{
    return container_of(frame_lists[FRAME_COMPRESSED].prev, struct frame, page.link);
}

static struct chunk *last_chunk(void)
{
    return (struct chunk *)frame_contents(last_frame()) + (chunks_in_use - 1) % CHUNKS_PER_FRAME;
}

/* An emulator runs plain moves much faster than the `rep movsl` that `*to = *from` would be. */
static inline void copy(struct chunk_bytes *to, const struct chunk_bytes *from)
{
#pragma GCC unroll 30
    for (uint32_t i = 0; i < COUNT_OF(to->words); i++)
        to->words[i] = from->words[i];
}

bool chunks_store(struct chunk **first, const void *from, uint32_t size, uint32_t most_frames)
{
    uint32_t count = divide_up(size, CHUNK_BYTES);
    uint32_t frames = divide_up(chunks_in_use + count, CHUNKS_PER_FRAME);
    bool grows = frames > frames_in[FRAME_COMPRESSED];
    if (frames > most_frames || (grows && frames_unspent <= 0 && !kernel_pages_left()))
        return false;
    if (frames > system_counters.compressed_frames)
        system_counters.compressed_frames = frames;

    const struct chunk_bytes *bytes = from;
    for (struct chunk **pointer = first; count--; pointer = &(*pointer)->next) {
        if (chunks_in_use++ % CHUNKS_PER_FRAME == 0)
            frame_set_state(frame_first(FRAME_EMPTY), FRAME_COMPRESSED);
        struct chunk *chunk = *pointer = last_chunk();
        chunk->next = NULL;
        chunk->pointer = pointer;
        copy(&chunk->bytes, bytes++);
    }
    return true;
}

void chunks_load(const struct chunk *first, void *to)
{
    for (struct chunk_bytes *bytes = to; first; first = first->next)
        copy(bytes++, &first->bytes);
}

/* Makes `*pointer` point to the chunk, or to none. */
static void link_up(struct chunk **pointer, struct chunk *chunk)
{
    *pointer = chunk;
    if (chunk)
        chunk->pointer = pointer;
}

void chunks_free(struct chunk **first)
{
    while (*first) {
        struct chunk *hole = *first;
        link_up(first, hole->next);
        struct chunk *last = last_chunk();
        if (last != hole) {
            copy(&hole->bytes, &last->bytes);
            link_up(last->pointer, hole);
            link_up(&hole->next, last->next);
        }
        if (--chunks_in_use % CHUNKS_PER_FRAME == 0)
            frame_set_state(last_frame(), FRAME_EMPTY);
    }
}
