/* The page-buffer assignment's tests in the kernel, each on one frame that is set up by hand. */
#include "kernel/check/probe.h"

#include "mm/core/home.h"
#include "mm/core/object.h"
#include "mm/io/buffer.h"

static void expect_writing(struct object *object, bool owes_write, const char *expected)
{
    struct frame *frame = frame_take_empty();
    frame_set_state(frame, FRAME_RESIDENT);
    frame->object = object;
    frame->owes_write = owes_write;
    frame->in_flight = true;
    buffer_put(frame);
    expect(frame->state == FRAME_WRITING, expected,
           "The disk is still reading that frame. Look at in_flight before anything else.",
           "it is %s", frame_state_names[frame->state]);
    frame->object = NULL;
    frame->owes_write = frame->in_flight = false;
    frame_set_state(frame, FRAME_EMPTY);
}

static void in_flight(void)
{
    static struct object object;
    expect_writing(&object, true,
                   "a page that was written to while in_flight, and evicted, is FRAME_WRITING");
    expect_writing(&object, false, "a clean page that is evicted while in_flight is FRAME_WRITING");
    expect_writing(NULL, false, "a page that is freed while in_flight is FRAME_WRITING");
}

static struct frame *resident_frame(void)
{
    skip_shutdown = true;
    struct frame *frame = frame_take_empty();
    frame_set_state(frame, FRAME_RESIDENT);
    return frame;
}

static void modified(void)
{
    static struct object object;
    struct frame *frame = resident_frame();
    frame->object = &object;
    frame->owes_write = true;
    home_give(frame, 1 + below(100));
    buffer_put(frame);
    expect(frame->state == FRAME_MODIFIED,
           "a page that is in use and owes a write is FRAME_MODIFIED",
           "A page that owes a write goes to the modified list.", "it is %s",
           frame_state_names[frame->state]);
    expect(!frame->home, "it gives up its old slot",
           "The copy in swap is out of date. Let go of it with home_forget().", "it has slot %u",
           frame->home);
}

static void unwanted(void)
{
    static struct object object;
    static const enum frame_state lists[] = {FRAME_CLEAN, FRAME_MODIFIED};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        struct frame *frame = resident_frame();
        frame_set_state(frame, lists[i]);
        frame->object = &object;
        buffer_forget_if_unwanted(frame);
        expect(frame->state == lists[i], "a page that is wanted stays on its list",
               "Ask is_wanted() first.", "it is %s", frame_state_names[frame->state]);
        frame->object = NULL;
        buffer_forget_if_unwanted(frame);
        expect(frame->state == FRAME_EMPTY, "a page that is not wanted is emptied",
               "buffer_forget_if_unwanted() must empty a frame on either list that is not wanted.",
               "it is still %s", frame_state_names[frame->state]);
    }
}

PROBES({"in-flight", in_flight}, {"modified", modified}, {"unwanted", unwanted})
