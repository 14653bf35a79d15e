/*
 * Walking the page tables for every sum would be too slow. So each space keeps a list of its
 * working pages that may be shared, 32 neighbours to an entry, and makes it afresh now and then.
 * Whatever finds no room in that list, or in the sum's table, counts as private.
 */
#include "mm/load/overlap.h"

#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"

enum { GROUP = 32, TABLE_SIZE = 1024 };

struct page_group {
    page_id first;
    uint32_t members; /* a bit for each */
};

static struct counted {
    struct page_group group;
    uint32_t sum; /* the entry is empty unless this is the current `sum` */
} table[TABLE_SIZE];
static uint32_t sum;

void overlap_note_fork(struct space *parent, struct space *child)
{
    if (!parent->family)
        parent->family = parent->number;
    child->family = parent->family;
}

/* An id that is the same for all who share the page, or 0 if the page is private. */
static page_id common_name(const struct space *space, const struct region *region, struct pte pte)
{
    page_id in_family = page_name(space->family, pte.address >> PAGE_SHIFT);
    if (pte_state(pte) == PAGE_SWAPPED)
        return swap_users(pte_number(pte)) > 1 ? in_family : 0;
    if (pte_has_frame(pte) && !pte_frame(pte)->object)
        return frame_is_exclusive(pte_frame(pte)) ? 0 : in_family;
    if (!region->object || region->own_pages)
        return 0;
    return object_page_id(region->object, region_index(region, pte.address));
}

static void list_page(struct shared_pages *list, page_id name, uint32_t room)
{
    page_id first = name - name % GROUP;
    if (!list->count || list->groups[list->count - 1].first != first) {
        if (list->count == room)
            return;
        list->groups[list->count++] = (struct page_group){first, 0};
    }
    list->groups[list->count - 1].members |= 1U << name % GROUP;
}

static void list_afresh(struct space *space)
{
    struct shared_pages *list = &space->shared;
    uint32_t room = GROUP + space->working_set / 8;
    size_t size = room * sizeof(struct page_group);
    heap_free(list->groups);
    *list = (struct shared_pages){
        .groups = kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(size) : NULL,
        .stale_at_faults = space->task->counters.faults + space->working_set / 2 + 1,
    };
    for_each_region (region, &space->regions) {
        if (!list->groups || (!region->object && !space->family))
            continue;
        for_each_pte (pte, space->directory, region->start, region->end) {
            page_id name = pte_noted(pte, NOTE_WORKING) ? common_name(space, region, pte) : 0;
            if (name)
                list_page(list, name, room);
        }
    }
}

static uint32_t count_bits(uint32_t bits)
{
    uint32_t count = bits == UINT32_MAX ? GROUP : 0;
    for (; bits && count < GROUP; bits &= bits - 1)
        count++;
    return count;
}

void overlap_begin(void)
{
    sum++;
}

uint32_t overlap_add(struct space *space)
{
    if (space->task->counters.faults >= space->shared.stale_at_faults)
        list_afresh(space);
    uint32_t again = 0;
    for (uint32_t i = 0; i < space->shared.count; i++) {
        struct page_group group = space->shared.groups[i];
        struct counted *counted = &table[hash_to(group.first / GROUP, TABLE_SIZE)];
        if (counted->sum != sum || counted->group.first != group.first)
            *counted = (struct counted){{group.first, 0}, sum};
        again += count_bits(group.members & counted->group.members);
        counted->group.members |= group.members;
    }
    return again;
}
