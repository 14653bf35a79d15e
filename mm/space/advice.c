#include "mm/space/advice.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/resident/progress.h"
#include "mm/resident/resident.h"
#include "mm/resident/upcalls.h"
#include "mm/space/lifetime.h"
#include "mm/space/lock.h"
#include "mm/space/upcalls.h"

int advise_order(struct space *space, vaddr start, vaddr end, enum advice advice)
{
    if (!regions_cut(&space->regions, start, end))
        return -EAGAIN;
    for_each_region_in (region, &space->regions, start, end)
        region->advice = (uint8_t)advice;
    regions_merge(&space->regions, start, end);
    return 0;
}

bool is_worth_fetching(struct space *space, vaddr address)
{
    const struct region *region = region_find(&space->regions, address);
    struct pte pte = pte_find(space->directory, address);
    if (!region || !region->rights)
        return false;
    if (pte_state(pte) >= PAGE_SWAPPED)
        return pte_state(pte) <= PAGE_BUFFERED;
    uint32_t index = region_index(region, address);
    return region->object && index < object_pages(region->object) &&
           (object_frame(region->object, index) || object_home(region->object, index));
}

int advise_needed(struct space *space, vaddr start, vaddr end)
{
    uint32_t room = space->set->pool.capacity / 2;
    for (vaddr address = start; address < end && room && sched_take_break(); address += PAGE_SIZE) {
        if (is_worth_fetching(space, address)) {
            fault_in_ahead(address);
            progress_made();
            room--;
        }
    }
    return 0;
}

/* The entry's frame, if it is in a pool and no other entry maps it; else NULL. */
static struct frame *evictable(struct pte pte)
{
    bool alone = pte_has_frame(pte) && !pte_frame(pte)->mapping.next;
    return alone && pte_frame(pte)->state == FRAME_RESIDENT ? pte_frame(pte) : NULL;
}

static void evict_on_advice(struct frame *frame)
{
    trace_frame_freed(frame);
    resident_evict(frame);
}

/*
 * Moves the pages to the page buffer. With no buffer they would leave memory, which is more than
 * was asked, so then it only clears their use bits.
 */
int advise_cold(struct space *space, vaddr start, vaddr end)
{
    if (map_has_locks(space, start, end))
        return -EINVAL;
    for_each_pte (pte, space->directory, start, end) {
        struct frame *frame = evictable(pte);
        if (!frame)
            continue;
        frame_test_and_clear_used(frame);
        if (options.buffer) {
            evict_on_advice(frame);
            frame->cold = true;
        }
    }
    buffer_frames_changed();
    return 0;
}

static bool is_in_state(struct pte pte, enum frame_state state)
{
    return pte_has_frame(pte) && pte_frame(pte)->state == state;
}

int advise_page_out(struct space *space, vaddr start, vaddr end)
{
    if (map_has_locks(space, start, end))
        return -EINVAL;
    for_each_pte (pte, space->directory, start, end)
        if (evictable(pte))
            evict_on_advice(pte_frame(pte));
    cleaner_flush();
    for_each_pte (pte, space->directory, start, end) {
        while ((is_in_state(pte, FRAME_MODIFIED) || is_in_state(pte, FRAME_WRITING)) &&
               cleaner_write_now() && buffer_wait())
            ;
        if (is_in_state(pte, FRAME_CLEAN))
            buffer_empty(pte_frame(pte));
    }
    buffer_frames_changed();
    return 0;
}

/* A clean page with no home is dropped when it is evicted, and comes back as zeros. */
int advise_free(struct space *space, vaddr start, vaddr end)
{
    for_each_region_in (region, &space->regions, start, end)
        if (region->object)
            return -EINVAL;
    if (map_has_locks(space, start, end))
        return -EINVAL;
    for_each_pte (pte, space->directory, start, end) {
        struct frame *frame = evictable(pte);
        if (frame && !frame->in_flight) {
            frame_test_and_clear_used(frame);
            home_replace(frame, 0);
        } else if (pte_state(pte) >= PAGE_SWAPPED) {
            space_clear_entry(space, pte);
        }
    }
    buffer_frames_changed();
    return 0;
}

int advise_not_needed(struct space *space, vaddr start, vaddr end)
{
    if (map_has_locks(space, start, end))
        return -EINVAL;
    space_discard(space, start, end);
    return 0;
}
