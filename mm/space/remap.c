#include "mm/space/remap.h"

#include "mm/core/owner.h"
#include "mm/space/mmap.h"
#include "mm/space/upcalls.h"

enum { REGIONS_FOR_A_MOVE = 4 };

/* Whether there is memory for the whole move, which cannot be undone half way. */
static bool has_room(const struct space *space, uint32_t size)
{
    uint32_t tables = min(size / (4 * MIB) + 2, 2 * directory_tables(space->directory));
    return kernel_can_spare(tables + 1) && space->regions.count + REGIONS_FOR_A_MOVE <= REGIONS_MAX;
}

int map_move(struct space *space, vaddr from, uint32_t old_size, vaddr to, uint32_t new_size)
{
    struct region moved = *region_find(&space->regions, from);
    moved.first_page = region_index(&moved, from);
    moved.start = to;
    moved.end = to + new_size;
    moved.zeros_from = moved.zeros_from > from ? moved.zeros_from - from + to : 0;
    if (!has_room(space, old_size) || map_add(space, &moved) < 0)
        return -ENOMEM;

    watch_pages_changing(space, from, from + old_size);
    for_each_pte (pte, space->directory, from, from + old_size) {
        trace_page_moving(space, pte);
        watch_entry_mapped(pte);
        mapping_move(space, pte, pte_create(space->directory, pte.address - from + to));
    }
    return 0;
}

int map_set_first_page(struct space *space, vaddr start, vaddr end, uint32_t first_page)
{
    struct region window = *region_find(&space->regions, start);
    for_each_region_in (region, &space->regions, start, end)
        if (!region->shared || region->object != window.object || region->rights != window.rights ||
            region->never_writable != window.never_writable)
            return -EINVAL;
    window.start = start;
    window.end = end;
    window.first_page = first_page;
    return map_add(space, &window);
}
