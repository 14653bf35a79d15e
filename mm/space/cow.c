#include "mm/space/cow.h"

#include "kernel/lib/string.h"
#include "kernel/sched/sched.h"
#include "mm/core/home.h"
#include "mm/io/buffer.h"
#include "mm/resident/freed.h"
#include "mm/resident/pin.h"
#include "mm/resident/reclaim.h"
#include "mm/resident/resident.h"
#include "mm/space/lifetime.h"
#include "mm/space/shared.h"
#include "mm/space/upcalls.h"

/*
 * No other entry maps the frame, so the writer can have it without a copy. If other processes still
 * use the page's swap slot, they keep the slot and the frame loses it.
 */
static enum outcome keep_frame(struct frame *frame)
{
    if (!frame_is_exclusive(frame)) {
        home_forget(frame);
        frame->dirty = frame->owes_write = true;
    }
    return SERVED;
}

/* Whether the page to be copied is still in that frame, and still needs copying. */
static bool still_shared(const struct fault *fault, const struct frame *original)
{
    if (pte_has_frame(fault->pte))
        return pte_frame(fault->pte) == original && frame_is_shared(original);
    return fault->object && pte_state(fault->pte) != PAGE_SWAPPED &&
           object_frame(fault->object, fault->index) == original;
}

/* Points the process's entry at the copy instead of the original, and sets fault->frame. */
static void use_copy(struct fault *fault, struct frame *copy)
{
    bool locked = pte_noted(fault->pte, NOTE_LOCKED);
    bool was_an_objects = fault->frame->object;
    fault->frame = copy;
    count(current, cow_copies, 1);
    if (was_an_objects)
        shared_settle(fault);
    if (was_an_objects && pte_state(fault->pte) == PAGE_BUFFERED)
        resident_note_freed(fault->space, fault->pte);
    space_drop_page(fault->space, fault->pte);
    mapping_add(copy, fault->space, fault->pte); /* a first mapping needs no memory */
    if (!locked)
        return;
    /* The copy of a locked page is locked too, if the kernel's share has a frame left for it. */
    resident_claim(fault->space, fault->pte, fault->id);
    if (kernel_pages_left())
        pin_lock(fault->frame, fault->space, fault->pte);
}

enum outcome cow_unshare(struct fault *fault)
{
    struct frame *original = fault->frame;
    if (!frame_is_shared(original))
        return keep_frame(original);

    if (!reclaim_frames(fault->space, 1))
        return FAILED;
    struct frame *copy = buffer_take();
    /* reclaim_frames() may have slept: the original may be evicted by now, or no longer shared. */
    if (!still_shared(fault, original)) {
        buffer_discard(copy);
        return TRY_AGAIN;
    }
    memcpy(frame_contents(copy), frame_contents(original), PAGE_SIZE);
    copy->dirty = copy->owes_write = true;
    use_copy(fault, copy);
    return SERVED;
}
