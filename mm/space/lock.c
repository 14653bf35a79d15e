#include "mm/space/lock.h"

#include "kernel/sched/sched.h"
#include "mm/io/buffer.h"
#include "mm/resident/pin.h"
#include "mm/resident/progress.h"
#include "mm/resident/reclaim.h"
#include "mm/space/mmap.h"
#include "mm/space/upcalls.h"

uint32_t map_count_locked(struct space *space, vaddr start, vaddr end)
{
    uint32_t locked = 0;
    for_each_pte (pte, space->directory, start, space->locked ? end : start)
        locked += pte_noted(pte, NOTE_LOCKED);
    return locked;
}

/* A private, writable page is brought in as for a write, so that no copy is left to be made. */
static struct pte bring_in(struct space *space, vaddr address)
{
    const struct region *region = region_find(&space->regions, address);
    bool write = region->rights & MAY_WRITE && !region->shared;
    struct pte pte = fault_in(address, write);
    if (pte.word && write && region->object) /* the file may change, and the copy must not */
        pte_record_access(pte, true);
    return pte;
}

void map_populate(struct space *space, vaddr start, vaddr end)
{
    for (bool brought = true; brought && start < end; start += PAGE_SIZE) {
        brought = sched_take_break() && bring_in(space, start).word;
        progress_made();
    }
}

static int lock_page(struct space *space, vaddr address)
{
    struct pte pte = bring_in(space, address);
    bool locked = pte.word && (pte_noted(pte, NOTE_LOCKED) ||
                               (kernel_can_spare(1) && pin_lock(pte_frame(pte), space, pte)));
    progress_made();
    return locked ? 0 : -ENOMEM;
}

int map_lock(struct space *space, vaddr start, vaddr end)
{
    uint32_t more = (end - start) / PAGE_SIZE - map_count_locked(space, start, end);
    if (!map_covers(space, start, end) || space->locked + more > LOCKED_MAX ||
        !kernel_can_spare(more))
        return -ENOMEM;
    int result = 0;
    for (vaddr address = start; address < end && result == 0; address += PAGE_SIZE)
        result = sched_take_break() ? lock_page(space, address) : -EINTR;
    return result;
}

static void unlock_pages(struct space *space, vaddr start, vaddr end)
{
    for_each_pte (pte, space->directory, start, end)
        if (pte_noted(pte, NOTE_LOCKED))
            pin_unlock(pte_frame(pte), space, pte);
    reclaim_excess(space); /* those frames count against the budget again */
}

int map_unlock(struct space *space, vaddr start, vaddr end)
{
    if (!map_covers(space, start, end))
        return -ENOMEM;
    unlock_pages(space, start, end);
    return 0;
}

/* The part of a region that map_lock_all() locks. The stack's region is mostly room to grow. */
static uint32_t part_to_lock(struct space *space, const struct region *region, vaddr *start)
{
    *start = region->start;
    if (region->start == STACK_BOTTOM) {
        struct pte lowest = pte_next(space->directory, region->start, region->end);
        *start = lowest.word ? lowest.address : region->end;
    }
    uint32_t pages = region->rights ? (region->end - *start) / PAGE_SIZE : 0;
    if (!region->object)
        return pages;
    uint32_t in_object = object_pages(region->object);
    return min(pages, in_object - min(in_object, region_index(region, *start)));
}

int map_lock_all(struct space *space)
{
    vaddr start;
    uint32_t total = 0;
    for_each_region (region, &space->regions)
        total += part_to_lock(space, region, &start);
    int result = total > LOCKED_MAX ? -ENOMEM : 0;
    for_each_region (region, &space->regions) {
        uint32_t pages = part_to_lock(space, region, &start);
        if (result == 0)
            result = map_lock(space, start, start + pages * PAGE_SIZE);
    }
    return result;
}

void map_unlock_all(struct space *space)
{
    unlock_pages(space, 0, USER_TOP);
}
