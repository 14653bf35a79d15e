#include "mm/space/fork.h"

#include "mm/core/reverse_map.h"
#include "mm/space/lifetime.h"
#include "mm/space/upcalls.h"

/* Unless the region is shared, both sides lose the right to write: that is copy-on-write. */
static bool share_page(const struct region *region, struct pte original, struct space *child)
{
    struct pte copy = pte_create(child->directory, original.address);
    if (!copy.word || !kernel_can_spare(0))
        return false;
    enum pte_state state = pte_state(original);
    if (state == PAGE_SWAPPED) {
        swap_share(pte_number(original));
        pte_set_absent(copy, PAGE_SWAPPED, pte_number(original));
    } else if (pte_has_frame(original)) {
        if (!mapping_add(pte_frame(original), child, copy))
            return false;
        if (state == PAGE_PRESENT) {
            bool writable = region->shared && pte_is(original, PTE_WRITABLE);
            mapping_show(original, writable);
            mapping_show(copy, writable);
            watch_entry_mapped(copy);
        } else {
            mapping_hide(copy, state);
        }
    }
    return true;
}

static bool share_all(struct space *parent, struct space *child)
{
    for_each_region (region, &parent->regions) {
        if (!region_add(&child->regions, region))
            return false;
        for_each_pte (pte, parent->directory, region->start, region->end)
            if (!share_page(region, pte, child))
                return false;
    }
    return true;
}

struct space *space_fork(struct space *parent, struct task *child)
{
    struct space *space = space_create(child);
    if (!space)
        return NULL;
    space->heap_start = parent->heap_start;
    space->heap_end = parent->heap_end;
    space->rss = child->most_resident = parent->rss;
    watch_pages_changing(parent, 0, USER_TOP);
    if (share_all(parent, space))
        return space;
    space_destroy(space);
    return NULL;
}
