#include "mm/resident/pin.h"

#include "kernel/base/panic.h"
#include "mm/core/owner.h"
#include "mm/io/buffer.h"
#include "mm/resident/resident.h"
#include "mm/resident/upcalls.h"

static void pins_changed(struct frame *frame)
{
    assert(frame_is_resident(frame));
    if (frame->state == FRAME_RESIDENT)
        resident_withdraw(frame);
    mapping_drop_bare_owner(frame);

    if (frame->locks)
        frame_set_state(frame, FRAME_LOCKED);
    else if (frame->held)
        frame_set_state(frame, FRAME_HELD);
    else if (frame_is_mapped(frame))
        resident_admit(frame);
    else
        buffer_put(frame);
    buffer_frames_changed();
}

bool pin_lock(struct frame *frame, struct space *space, struct pte pte)
{
    if (frame->locks == UINT16_MAX)
        return false;
    trace_frame_freed(frame);
    pte_set_note(pte, NOTE_LOCKED, true);
    space->working_set -= pte_noted(pte, NOTE_WORKING);
    pte_set_note(pte, NOTE_WORKING, false);
    space->locked++;
    frame->locks++;
    pins_changed(frame);
    return true;
}

void pin_unlock(struct frame *frame, struct space *space, struct pte pte)
{
    pte_set_note(pte, NOTE_LOCKED, false);
    space->locked--;
    frame->locks--;
    if (!trace_evicts_unlocked(frame))
        pins_changed(frame);
}

void pin_hold(struct frame *frame, bool held)
{
    frame->held = held;
    pins_changed(frame);
}
