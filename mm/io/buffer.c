#include "mm/io/buffer.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/core/reverse_map.h"

static struct wait_queue waiters = WAIT_QUEUE_INIT(waiters);

void buffer_frames_changed(void)
{
    wake_all(&waiters);
}

bool buffer_wait(void)
{
    return sleep_on(&waiters, WAIT_FRAME);
}

/* Each entry that pointed to the frame gets the number of the page's swap slot, if it has one. */
void buffer_empty(struct frame *frame)
{
    while (frame_is_mapped(frame)) {
        assert(!frame->owes_write);
        struct pte pte = mapping_pte(&frame->mapping);
        mapping_remove(frame, frame->mapping.space, pte);
        if (home_is_slot(frame->home) && !frame->object) {
            swap_share(frame->home);
            pte_set_absent(pte, PAGE_SWAPPED, frame->home);
        }
    }
    if (frame->object)
        object_lose_frame(frame);
    home_forget(frame);
    frame_set_state(frame, FRAME_EMPTY);
}

static bool is_in_use(const struct frame *frame)
{
    return frame_is_mapped(frame) || frame->object;
}

/* Whether a fault could still ask for the page. */
static bool is_wanted(const struct frame *frame)
{
    return is_in_use(frame) || home_is_file(frame->home) || swap_users(frame->home) > 1;
}

void buffer_put(struct frame *frame)
{
    if (frame->in_flight) {
        frame_set_state(frame, FRAME_WRITING); /* write_done() will call this again */
    } else if (is_in_use(frame) && frame->owes_write) {
        home_forget(frame); /* the copy in swap is out of date */
        frame->page.mark = 0;
        frame_set_state(frame, FRAME_MODIFIED);
    } else if (is_wanted(frame) && (options.buffer || frame->prepaged)) {
        frame_set_state(frame, FRAME_CLEAN);
    } else {
        buffer_empty(frame);
    }
}

void buffer_forget_if_unwanted(struct frame *frame)
{
    bool listed = frame && (frame->state == FRAME_CLEAN || frame->state == FRAME_MODIFIED);
    if (listed && !is_wanted(frame))
        buffer_empty(frame);
}

void buffer_discard(struct frame *frame)
{
    buffer_empty(frame);
    buffer_frames_changed();
}

void buffer_drain(void)
{
    while (frames_in[FRAME_CLEAN])
        buffer_empty(frame_first(FRAME_CLEAN));
}

struct frame *buffer_take(void)
{
    while (frames_unspent <= 0)
        buffer_empty(frame_first(FRAME_CLEAN));
    return frame_take_empty();
}

void buffer_keep_within_budget(void)
{
    while (frames_unspent < 0 && frames_in[FRAME_CLEAN])
        buffer_empty(frame_first(FRAME_CLEAN));
}
