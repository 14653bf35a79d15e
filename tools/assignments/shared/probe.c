/* The first test of the assignment on shared mappings. No program can run yet. */
#include "kernel/check/probe.h"

#include "mm/core/reverse_map.h"
#include "mm/core/swap_disk.h"

static void give(struct object *object, uint32_t index, struct frame *frame)
{
    object_take_frame(object, index, frame);
    expect(object_frame(object, index) == frame, "the object leads to the frame",
           "The entry is IN_FRAME with the frame's number.", "object_frame() gives another");
    expect(frame->object == object && frame->page.id == object_page_id(object, index),
           "the frame leads back to the object and the page",
           "Set frame->object, and set frame->page.id to object_page_id().", "its id is 0x%08x",
           frame->page.id);
}

static void entries(void)
{
    struct object *object = object_create(OBJECT_SIZE_MAX);
    uint32_t index = 1 + below(OBJECT_PAGES_MAX - 1);
    object_make_entry(object, index);
    struct frame *frame = frame_take_empty();

    give(object, index, frame);
    home_give(frame, HOME_IN_FILE | 8);
    object_lose_frame(frame);
    home_forget(frame);
    expect(!frame->object && object_next_stored(object, 0) == OBJECT_PAGES_MAX,
           "without its frame, a page that has no slot is as it began",
           "Write 0 to the entry unless home_is_slot(), and clear frame->object.",
           "the object and the frame are still tied");

    uint32_t slot;
    swap_find_free(1, &slot);
    give(object, index, frame);
    home_give(frame, slot);
    object_lose_frame(frame);
    home_forget(frame);
    expect_equal(object_home(object, index), slot, "the slot that the object has for the page",
                 "The page would be lost. Put the frame's home in the entry, if it is a slot.");
    expect_equal(swap_users(slot), 1, "the slot's users", "write_entry() does the counting.");
    give(object, index, frame);
    expect_equal(swap_users(slot), 0, "the slot's users, once the entry names a frame",
                 "A count was not dropped. Change the entry by write_entry().");

    object_lose_frame(frame);
    frame_set_state(frame, FRAME_EMPTY);
    object_release(object);
}

PROBES({"entries", entries})
