#include "mm/resident/freed.h"

#include "mm/core/reverse_map.h"
#include "mm/policy/ghost.h"
#include "mm/policy/pool.h"
#include "mm/resident/sets.h"
#include "mm/resident/upcalls.h"

static bool is_used_elsewhere(const struct region *here, uint32_t index)
{
    for_each_space (space) {
        for_each_region (region, &space->regions) {
            uint32_t page = index - region->first_page;
            if (region == here || region->object != here->object ||
                page >= (region->end - region->start) / PAGE_SIZE)
                continue;
            struct pte pte = pte_find(space->directory, region->start + page * PAGE_SIZE);
            if (pte_state(pte) != PAGE_UNTOUCHED)
                return true;
        }
    }
    return false;
}

static void forget(struct pool *pool, page_id id)
{
    pool_forget(pool, id);
    trace_page_freed(id);
}

/*
 * An object's page leaves memory when its last mapping goes. That counts as a free even if the page
 * has been evicted already, since under another policy it might still be resident.
 */
void resident_note_freed(struct space *space, struct pte pte)
{
    struct pool *pool = &space->set->pool;
    if (!trace_is_recording() && !pool->ghosts)
        return;
    const struct region *region = region_find(&space->regions, pte.address);
    bool in_object = pte_has_frame(pte)
                         ? pte_frame(pte)->object != NULL
                         : pte_state(pte) != PAGE_SWAPPED && region->object && !region->own_pages;
    if (!in_object) {
        forget(pool, space_page_id(space, pte.address));
        return;
    }
    uint32_t index = region_index(region, pte.address);
    page_id id = object_page_id(region->object, index);
    if (!trace_is_recording() && !ghost_find(pool->ghosts, id))
        return; /* spares the search of every space */
    const struct frame *frame = object_frame(region->object, index);
    if (!(frame && frame_is_resident(frame)) && !is_used_elsewhere(region, index))
        forget(pool, id);
}
