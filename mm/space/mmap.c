#include "mm/space/mmap.h"

#include "kernel/base/errors.h"
#include "mm/core/reverse_map.h"
#include "mm/space/lifetime.h"
#include "mm/space/upcalls.h"

int map_remove(struct space *space, vaddr start, vaddr end)
{
    if (!regions_cut(&space->regions, start, end))
        return -ENOMEM;
    space_discard(space, start, end);
    for_each_region_in (region, &space->regions, start, end)
        region_remove(&space->regions, region);
    return 0;
}

int map_add(struct space *space, const struct region *model)
{
    object_hold(model->object); /* the region that is replaced may have the last reference */
    bool added =
        map_remove(space, model->start, model->end) == 0 && region_add(&space->regions, model);
    object_release(model->object);
    regions_merge(&space->regions, model->start, model->end);
    return added ? 0 : -ENOMEM;
}

/* The first address of a range that is not mapped or cannot have these rights, or else its end. */
static vaddr first_refusal(struct space *space, vaddr start, vaddr end, uint8_t rights)
{
    vaddr at = start;
    for_each_region_in (region, &space->regions, start, end) {
        if (region->start > at || (region->never_writable && rights & MAY_WRITE))
            break;
        at = region->end;
    }
    return min(at, end);
}

/* As on Linux, a call that fails part of the way has still changed the pages before that point. */
int map_protect(struct space *space, vaddr start, vaddr wanted_end, uint8_t rights)
{
    vaddr end = first_refusal(space, start, wanted_end, rights);
    if (!regions_cut(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, &space->regions, start, end)
        region->rights = rights;
    regions_merge(&space->regions, start, end);
    watch_pages_changing(space, start, end);
    /* Hide each page, so that its next access traps and is checked against the new rights. */
    for_each_pte (pte, space->directory, start, end)
        if (pte_state(pte) == PAGE_PRESENT)
            mapping_hide(pte, PAGE_HIDDEN);
    return end == wanted_end ? 0 : region_find(&space->regions, end) ? -EACCES : -ENOMEM;
}

/* The stack is a region like any other: it "grows" as its pages are first touched. */
int map_add_stack(struct space *space)
{
    struct region stack = {.start = STACK_BOTTOM, .end = USER_TOP, .rights = MAY_READ | MAY_WRITE};
    return map_add(space, &stack);
}

int map_set_heap_end(struct space *space, vaddr end)
{
    if (end < space->heap_start || end > MAPPINGS_TOP)
        return -ENOMEM;
    vaddr old_top = page_up(space->heap_end);
    vaddr new_top = page_up(end);
    int result = 0;
    if (new_top < old_top)
        result = map_remove(space, new_top, old_top);
    else if (regions_overlap(&space->regions, old_top, new_top))
        result = -ENOMEM;
    else if (new_top > old_top)
        result = map_add(
            space,
            &(struct region){.start = old_top, .end = new_top, .rights = MAY_READ | MAY_WRITE});
    if (result == 0)
        space->heap_end = end;
    return result;
}

static const struct frame *frame_for(struct space *space, vaddr address)
{
    struct pte pte = pte_find(space->directory, address);
    if (pte_state(pte) >= PAGE_SWAPPED)
        return pte_has_frame(pte) ? pte_frame(pte) : NULL;
    const struct region *region = region_find(&space->regions, address);
    return region->object ? object_frame(region->object, region_index(region, address)) : NULL;
}

bool map_is_resident(struct space *space, vaddr address)
{
    const struct frame *frame = frame_for(space, address);
    return frame && (frame_is_resident(frame) || frame->cold);
}

bool map_shows_present(struct pte pte)
{
    return pte_has_frame(pte) && (pte_state(pte) >= PAGE_HIDDEN || pte_frame(pte)->cold);
}
