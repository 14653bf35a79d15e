#include "mm/space/lock.h"

#include "kernel/sched/sched.h"
#include "mm/resident/pin.h"
#include "mm/resident/progress.h"
#include "mm/resident/shrink.h"
#include "mm/space/mmap.h"
#include "mm/space/upcalls.h"

uint32_t map_count_locked(struct space *space, vaddr start, vaddr end)
{
    uint32_t locked = 0;
    for_each_pte (pte, space->directory, start, space->locked ? end : start)
        locked += pte_noted(pte, NOTE_LOCKED);
    return locked;
}

static bool any_locks_on_fault(struct space *space, vaddr start, vaddr end)
{
    for_each_region_in (region, &space->regions, start, end)
        if (region->locks_on_fault)
            return true;
    return false;
}

bool map_has_locks(struct space *space, vaddr start, vaddr end)
{
    return map_count_locked(space, start, end) || any_locks_on_fault(space, start, end);
}

/* A private, writable page is brought in as for a write, so no copy-on-write fault comes later. */
static struct pte bring_in(struct space *space, vaddr address)
{
    const struct region *region = region_find(&space->regions, address);
    bool write = region->rights & MAY_WRITE && !region->shared;
    struct pte pte = fault_in(address, write);
    if (pte.word && write && region->object)
        pte_record_access(pte, true); /* dirty, so that it is never read again from the file */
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

void map_lock_resident(struct space *space, struct pte pte)
{
    if (pte_state(pte) >= PAGE_HIDDEN && !pte_noted(pte, NOTE_LOCKED) &&
        space->locked < LOCKED_MAX && kernel_can_spare(1))
        pin_lock(pte_frame(pte), space, pte);
}

static int set_locks_on_fault(struct space *space, vaddr start, vaddr end, bool on)
{
    if (!regions_cut(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, &space->regions, start, end)
        region->locks_on_fault = on;
    regions_merge(&space->regions, start, end);
    for_each_pte (pte, space->directory, start, end)
        if (on)
            map_lock_resident(space, pte);
    return 0;
}

int map_lock(struct space *space, vaddr start, vaddr end, enum locking when)
{
    uint32_t more = (end - start) / PAGE_SIZE - map_count_locked(space, start, end);
    if (!map_covers(space, start, end) || space->locked + more > LOCKED_MAX)
        return -ENOMEM;
    if (when == LOCK_ON_FAULT)
        return set_locks_on_fault(space, start, end, true);
    int result = kernel_can_spare(more) ? 0 : -ENOMEM;
    for (vaddr address = start; address < end && result == 0; address += PAGE_SIZE)
        result = sched_take_break() ? lock_page(space, address) : -EINTR;
    return result;
}

static int unlock_pages(struct space *space, vaddr start, vaddr end)
{
    if (any_locks_on_fault(space, start, end) && set_locks_on_fault(space, start, end, false) < 0)
        return -ENOMEM;
    for_each_pte (pte, space->directory, start, end)
        if (pte_noted(pte, NOTE_LOCKED))
            pin_unlock(pte_frame(pte), space, pte);
    shrink_to_budget(space); /* those frames count against the budget again */
    return 0;
}

int map_unlock(struct space *space, vaddr start, vaddr end)
{
    return map_covers(space, start, end) ? unlock_pages(space, start, end) : -ENOMEM;
}

/* The part of a region that map_lock_all() locks. Of the stack, that is the part in use. */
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

int map_lock_all(struct space *space, enum locking when)
{
    if (when == LOCK_ON_FAULT)
        return set_locks_on_fault(space, 0, USER_TOP, true);
    vaddr start;
    uint32_t total = 0;
    for_each_region (region, &space->regions)
        total += part_to_lock(space, region, &start);
    int result = total > LOCKED_MAX ? -ENOMEM : 0;
    for_each_region (region, &space->regions) {
        uint32_t pages = part_to_lock(space, region, &start);
        if (result == 0)
            result = map_lock(space, start, start + pages * PAGE_SIZE, LOCK_NOW);
    }
    return result;
}

void map_unlock_all(struct space *space)
{
    unlock_pages(space, 0, USER_TOP);
}
