#include "mm/core/frame.h"

#include "kernel/base/counters.h"
#include "kernel/base/panic.h"

struct frame *frame_table;
uint32_t frame_table_size;
uint32_t frames_in[FRAME_STATES];
int32_t frames_unspent;
struct link frame_lists[FRAME_STATES];

const char *const frame_state_names[FRAME_STATES] = {
    "reserved", "empty",    "kernel",  "loading", "resident",   "held",
    "locked",   "modified", "writing", "clean",   "compressed",
};

#define TO(state) (1U << FRAME_##state)
#define TO_BUFFER (TO(MODIFIED) | TO(WRITING) | TO(CLEAN) | TO(EMPTY))

static const uint16_t legal_steps[FRAME_STATES] = {
    [FRAME_RESERVED] = TO(EMPTY),
    [FRAME_EMPTY] = TO(KERNEL) | TO(LOADING) | TO(COMPRESSED),
    [FRAME_KERNEL] = TO(EMPTY),
    [FRAME_LOADING] = TO(RESIDENT) | TO(LOCKED) | TO(CLEAN) | TO(EMPTY),
    [FRAME_RESIDENT] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_HELD] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_LOCKED] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_MODIFIED] = TO(RESIDENT) | TO(WRITING) | TO(CLEAN) | TO(EMPTY),
    [FRAME_WRITING] = TO(RESIDENT) | TO_BUFFER,
    [FRAME_CLEAN] = TO(RESIDENT) | TO(EMPTY),
    [FRAME_COMPRESSED] = TO(EMPTY),
};

static bool has_list(enum frame_state state)
{
    return state == FRAME_EMPTY || state == FRAME_MODIFIED || state >= FRAME_CLEAN;
}

static bool is_in_budget(enum frame_state state)
{
    return state > FRAME_KERNEL && state != FRAME_LOCKED;
}

void frame_set_state(struct frame *frame, enum frame_state state)
{
    if (!(legal_steps[frame->state] >> state & 1))
        panic("frame %u may not go from %s to %s", frame_number(frame),
              frame_state_names[frame->state], frame_state_names[state]);
    if (has_list(frame->state))
        list_remove(&frame->page.link);
    /* Programs take empty frames from the head. Put a victim's there, so that it is reused next. */
    if (state == FRAME_EMPTY && frame->state > FRAME_KERNEL)
        list_prepend(&frame_lists[state], &frame->page.link);
    else if (has_list(state))
        list_append(&frame_lists[state], &frame->page.link);
    if (state == FRAME_EMPTY && frame->prepaged) { /* it was read ahead, and never asked for */
        system_counters.prepaged_wasted++;
        frame->prepaged = false;
    }
    frames_unspent += is_in_budget(frame->state) - is_in_budget(state);
    frames_in[frame->state]--;
    frames_in[state]++;
    frame->state = state;
}

struct frame *frame_take_empty(void)
{
    assert(frames_unspent > 0);
    struct frame *frame = frame_first(FRAME_EMPTY);
    frame_set_state(frame, FRAME_LOADING);
    frame->used = frame->dirty = frame->owes_write = frame->cold = false;
    return frame;
}
