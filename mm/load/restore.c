#include "mm/load/restore.h"

#include "kernel/base/settings.h"
#include "kernel/lib/sort.h"
#include "kernel/sched/sched.h"
#include "mm/core/heap.h"
#include "mm/core/home.h"
#include "mm/core/owner.h"
#include "mm/fetch/prepage.h"
#include "mm/io/buffer.h"
#include "mm/load/demand.h"
#include "mm/load/upcalls.h"
#include "mm/resident/progress.h"
#include "mm/resident/reclaim.h"
#include "mm/resident/resident.h"
#include "mm/resident/upcalls.h"
#include "mm/space/upcalls.h"

static bool worth_going_on(const struct space *space)
{
    uint32_t room = sets_quota() ? sets_quota() : load_frames() - options.buffer;
    return space->resident < room && !current->killed_by && !current->residency.suspended;
}

/* Maps a page that is in a frame already. It was in use when it left, so it gets U set. */
__attribute__((noinline)) static void make_resident(struct space *space, struct pte pte)
{
    struct frame *frame = pte_frame(pte);
    struct region *region = region_find(&space->regions, pte.address);
    if (!frame_is_resident(frame)) {
        frame->used = true;
        resident_claim(space, pte, space_page_id(space, pte.address));
    }
    space_count_rss(space, pte, true);
    if (!region->rights)
        mapping_hide(pte, PAGE_HIDDEN);
    else
        mapping_show(pte, frame_may_be_written(frame, region));
    count(current, pages_restored, 1);
    watch_entry_mapped(pte);
    PASS_PAGE_MARK(restored_marks,
                   watch_page_arrived(space, pte.address)); /* `vm watch` stops here */
}

/* The object that knows where an entry's page is, if the entry itself does not. */
static struct object *object_of(struct space *space, struct pte pte, uint32_t *index)
{
    struct region *region = region_find(&space->regions, pte.address);
    if (pte_state(pte) != PAGE_DROPPED || !region || !region->rights || region->own_pages)
        return NULL;
    *index = region_index(region, pte.address);
    return region->object && *index < object_pages(region->object) ? region->object : NULL;
}

/* The swap slot from which an entry's page must be read, or 0. */
static uint32_t slot_of(struct space *space, struct pte pte)
{
    if (pte_state(pte) == PAGE_SWAPPED)
        return pte_number(pte);
    uint32_t index;
    struct object *object = object_of(space, pte, &index);
    uint32_t home = object ? object_home(object, index) : 0;
    return home_is_slot(home) ? home : 0;
}

/* Brings back a page of a file or of shared memory, in the way that a fault would. May sleep. */
static void map_from_object(struct space *space, struct pte pte)
{
    uint32_t index;
    if (!object_of(space, pte, &index))
        return;
    if (fault_in_ahead(pte.address))
        count(current, pages_restored, 1);
    progress_made();
}

/* The page's slot has been read, unless the disk failed or another process took the frame. */
static void map_if_read(struct space *space, struct pte pte)
{
    struct frame *frame = home_find_frame(slot_of(space, pte));
    if (frame && pte_state(pte) == PAGE_DROPPED) {
        map_from_object(space, pte);
        return;
    }
    if (!frame || frame->state == FRAME_LOADING || !mapping_add(frame, space, pte))
        return;
    count(current, prepaged_used, frame->prepaged);
    frame->prepaged = false;
    make_resident(space, pte);
}

/*
 * Lists the slots of the first pages, up to `most`, that one command can read, and returns how
 * many. Each page's key is its place on the disk, and its value is its address.
 */
static uint32_t within_one_read(struct space *space, const struct sort_item *pages, uint32_t most,
                                uint32_t *slots)
{
    for (uint32_t i = 0; i < most; i++) {
        slots[i] = slot_of(space, pte_at(space->directory, pages[i].value));
        if (!slots[i] || home_find_frame(slots[i]) || swap_place(slots[i]) != pages[i].key ||
            pages[i].key - pages[0].key >= swap_longest_run())
            return i;
        for (uint32_t at = i; at > 0 && pages[at - 1].key == pages[i].key; at--)
            if (slots[at - 1] == slots[i]) /* one page, mapped at two addresses */
                return i;
    }
    return most;
}

static void read_back(struct space *space, const struct sort_item *pages, uint32_t count)
{
    uint32_t slots[RUN_MAX];
    uint32_t most = clamp(load_frames() / 4, 1, RUN_MAX);
    while (count && worth_going_on(space)) {
        uint32_t batch = within_one_read(space, pages, min(count, most), slots);
        if (batch) /* getting the frames may sleep, so look again */
            batch = within_one_read(space, pages, reclaim_frames(space, batch), slots);
        if (batch)
            prepage_slots(slots, batch);
        for (batch = max(batch, 1); batch; batch--, count--)
            map_if_read(space, pte_at(space->directory, pages++->value));
    }
}

void restore_working_set(struct space *space)
{
    uint32_t most = min(space->working_set, load_frames());
    size_t size = most * sizeof(struct sort_item);
    struct sort_item *absent = kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(size) : NULL;
    uint32_t count = 0;
    /* What is still in the buffer comes first, before the reads take its frames. */
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        if (!pte_noted(pte, NOTE_WORKING) || !worth_going_on(space))
            continue;
        if (pte_state(pte) == PAGE_BUFFERED)
            make_resident(space, pte);
        uint32_t slot = slot_of(space, pte);
        if (slot && absent && count < most)
            absent[count++] = (struct sort_item){swap_place(slot), pte.address};
    }
    sort_by_key(absent, count);
    read_back(space, absent, count);
    heap_free(absent);
    for_each_pte (pte, space->directory, 0, USER_TOP)
        if (pte_state(pte) == PAGE_DROPPED && pte_noted(pte, NOTE_WORKING) && worth_going_on(space))
            map_from_object(space, pte);
}
