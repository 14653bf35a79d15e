#include "mm/io/compressor.h"

#include "kernel/base/settings.h"
#include "mm/core/compressed_swap.h"
#include "mm/core/owner.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"

/* A dirty page that will not shrink by a quarter is not worth its room. */
enum { WORTH_KEEPING = PAGE_SIZE * 3 / 4 };

enum { MOST_REVISITED = 64 }; /* pages that have been refused, in one pass over the modified list */

/* Tries to compress a page. If that works it is clean, and its home is the compressed slot. */
static enum store_result offer(struct frame *frame, uint32_t most_bytes)
{
    uint32_t slot;
    enum store_result result =
        swap_store(frame_contents(frame), frame_page_id(frame), most_bytes, &slot);
    if (result != STORED)
        return result;
    home_replace(frame, slot);
    swap_release(slot); /* home_replace() has made the frame the slot's user */
    system_counters.pages_compressed++;
    if (frame->mapping.space)
        frame->mapping.space->task->counters.pages_compressed++;
    return STORED;
}

static void pool_written(void)
{
    compressor_make_room();
    cleaner_run();
    buffer_frames_changed();
}

void compressor_make_room(void)
{
    if (!frames_in[FRAME_COMPRESSED] || !swap_pool_make_room())
        return;
    cleaner_submit_queued();
    swap_pool_write(pool_written);
}

/*
 * On the modified list, page.mark is the page's last store_result, or 0 until it is offered. With
 * swap full, refused pages pile up there, so a pass starts only a little before the new ones.
 */
static struct link *start_of_pass(struct link *list)
{
    struct link *at = list;
    for (uint32_t refused = 0; at->prev != list && refused < MOST_REVISITED; at = at->prev)
        refused += container_of(at->prev, struct page, link)->mark != 0;
    return at;
}

bool compressor_take_modified(void)
{
    compressor_make_room(); /* even if compress= is now 0: pages may be left in the pool */
    if (!options.compress)
        return false;
    uint32_t wanted = divide_up(frames_in[FRAME_MODIFIED], 8);
    uint32_t taken = 0;
    bool ask_again = true; /* retry STORE_NO_ROOM pages, until one gets that result again */
    struct link *list = &frame_lists[FRAME_MODIFIED];
    for (struct link *at = start_of_pass(list), *next; at != list && taken < wanted; at = next) {
        struct frame *frame = container_of(at, struct frame, page.link);
        next = at->next;
        if (!frame->page.mark || (ask_again && frame->page.mark == STORE_NO_ROOM)) {
            frame->page.mark = offer(frame, WORTH_KEEPING);
            ask_again &= frame->page.mark != STORE_NO_ROOM;
        }
        if (frame->page.mark == STORED) {
            buffer_put(frame);
            buffer_keep_within_budget();
            taken++;
        } else if (frame->page.mark == STORE_TOO_LARGE && !swap_slots_free()) {
            list_remove(at); /* to the head, so that later passes reach those that may yet fit */
            list_prepend(list, at);
        }
    }
    return taken > 0;
}

/* The pool may need another frame, so one must be empty or on the free list. */
static bool may_grow(void)
{
    return options.compress && buffer_ready() > 0;
}

bool compressor_take_resident(struct frame *frame)
{
    return may_grow() && offer(frame, WORTH_KEEPING) == STORED;
}

/* Once compressed, code needs swap to leave memory. So take it only if most of swap is free. */
void compressor_take_code(struct frame *frame)
{
    struct mapping *owner = &frame->mapping;
    if (may_grow() && swap_slots_free() > swap_slots / 2 && owner->address &&
        frame->object == owner->space->task->program)
        offer(frame, STORE_BYTES_MAX);
}
