#include "mm/core/region.h"

#include "mm/core/frame.h"
#include "mm/core/heap.h"
#include "mm/core/region_tree.h"

struct region *region_find(struct regions *regions, vaddr address)
{
    struct region *last = regions->last_found;
    if (last && last->start <= address && address < last->end)
        return last;
    for (struct region *region = regions->root; region;
         region = region->child[address < region->start ? BELOW : ABOVE])
        if (region->start <= address && address < region->end)
            return regions->last_found = region;
    return NULL;
}

struct region *region_from(const struct regions *regions, vaddr address)
{
    struct region *found = NULL;
    for (struct region *region = regions->root; region;) {
        if (region->end > address)
            found = region;
        region = region->child[region->end > address ? BELOW : ABOVE];
    }
    return found;
}

/* A copy that is in neither the list nor the tree yet, or NULL. */
static struct region *copy_of(const struct regions *regions, const struct region *model)
{
    bool room = regions->count < REGIONS_MAX && kernel_can_spare(0);
    struct region *region = room ? heap_alloc(sizeof *region) : NULL;
    if (region) {
        *region = *model;
        object_hold(region->object);
    }
    return region;
}

static void insert(struct regions *regions, struct region *region)
{
    struct region *next = region_from(regions, region->start);
    list_insert_before(next ? &next->link : &regions->list, &region->link);
    regions->root = region_tree_insert(regions->root, region);
    regions->count++;
}

bool region_add(struct regions *regions, const struct region *model)
{
    struct region *region = copy_of(regions, model);
    if (!region)
        return false;
    region->locks_on_fault = false;
    insert(regions, region);
    return true;
}

void region_remove(struct regions *regions, struct region *region)
{
    regions->root = region_tree_remove(regions->root, region);
    list_remove(&region->link);
    regions->count--;
    regions->last_found = NULL;
    object_release(region->object);
    heap_free(region);
}

void region_set_end(struct regions *regions, struct region *region, vaddr end)
{
    region->end = end;
    regions->root = region_tree_insert(regions->root, region);
}

static bool split_at(struct regions *regions, vaddr address)
{
    struct region *lower = region_find(regions, address);
    if (!lower || lower->start == address)
        return true;
    struct region *upper = copy_of(regions, lower);
    if (!upper)
        return false;
    upper->first_page = region_index(lower, address);
    upper->start = address;
    region_set_end(regions, lower, address);
    insert(regions, upper);
    return true;
}

bool regions_cut(struct regions *regions, vaddr start, vaddr end)
{
    return split_at(regions, start) && split_at(regions, end);
}

static bool continues(const struct region *lower, const struct region *upper)
{
    if (lower->end != upper->start || lower->rights != upper->rights ||
        lower->advice != upper->advice || lower->locks_on_fault != upper->locks_on_fault ||
        lower->object != upper->object)
        return false;
    return !lower->object ||
           (region_index(lower, upper->start) == upper->first_page &&
            lower->shared == upper->shared && lower->never_writable == upper->never_writable &&
            lower->own_pages == upper->own_pages && lower->zeros_from == upper->zeros_from);
}

void regions_merge(struct regions *regions, vaddr start, vaddr end)
{
    struct region *lower = NULL;
    for_each_region_in (region, regions, start ? start - 1 : 0, end + 1) {
        if (lower && continues(lower, region)) {
            vaddr joint_end = region->end;
            region_remove(regions, region);
            region_set_end(regions, lower, joint_end);
        } else {
            lower = region;
        }
    }
}

uint32_t regions_overlap(struct regions *regions, vaddr start, vaddr end)
{
    uint32_t bytes = 0;
    for_each_region_in (region, regions, start, end)
        bytes += min(end, region->end) - max(start, region->start);
    return bytes;
}

vaddr regions_find_gap(struct regions *regions, uint32_t size)
{
    return region_tree_find_gap(regions->root, USER_BOTTOM, MAPPINGS_TOP, size);
}
