#include "mm/space/lifetime.h"

#include "mm/core/heap.h"
#include "mm/fetch/prepage.h"
#include "mm/io/buffer.h"
#include "mm/resident/freed.h"
#include "mm/resident/pin.h"
#include "mm/resident/release.h"
#include "mm/space/upcalls.h"

enum { FLUSH_SINGLY_UP_TO = 32 }; /* pages */

struct space *space_create(struct task *task)
{
    struct space *space = heap_alloc(sizeof *space);
    if (!space)
        return NULL;
    space->task = task;
    space->number = space_next_number();
    list_init(&space->regions.list);
    prepage_start(space);
    space->directory = directory_create();
    if (space->directory && sets_join(space)) {
        list_append(&all_spaces, &space->link);
        return space;
    }
    if (space->directory)
        directory_destroy(space->directory);
    heap_free(space);
    return NULL;
}

void space_drop_page(struct space *space, struct pte pte)
{
    if (pte_state(pte) == PAGE_SWAPPED) {
        uint32_t slot = pte_number(pte);
        pte_set_absent(pte, PAGE_DROPPED, 0);
        swap_release(slot);
        buffer_forget_if_unwanted(home_find_frame(slot));
    } else if (pte_has_frame(pte)) {
        struct frame *frame = pte_frame(pte);
        watch_pages_changing(space, pte.address, pte.address + PAGE_SIZE);
        resident_unmap(frame, space, pte);
        if (pte_noted(pte, NOTE_LOCKED))
            pin_unlock(frame, space, pte);
    }
}

void space_clear_entry(struct space *space, struct pte pte)
{
    if (!pte_has_frame(pte) || pte_frame(pte)->state != FRAME_RESIDENT)
        resident_note_freed(space, pte);
    space_drop_page(space, pte);
    space->working_set -= pte_noted(pte, NOTE_WORKING);
    pte_clear(pte);
}

void space_discard(struct space *space, vaddr start, vaddr end)
{
    /* For a large range, emptying the TLB once is cheaper than flushing page after page. */
    struct page_directory *loaded = loaded_directory;
    if (loaded == space->directory && end - start > FLUSH_SINGLY_UP_TO * PAGE_SIZE)
        directory_load(&kernel_directory);
    for_each_pte (pte, space->directory, start, end)
        space_clear_entry(space, pte);
    directory_prune(space->directory, start, end);
    directory_load(loaded);
    buffer_frames_changed();
}

void space_destroy(struct space *space)
{
    resident_disown_unmapped(space);
    space_discard(space, 0, USER_TOP);
    for_each_region (region, &space->regions)
        region_remove(&space->regions, region);
    list_remove(&space->link);
    sets_leave(space);
    watch_space_ends(space);
    directory_destroy(space->directory);
    heap_free(space->shared.groups);
    heap_free(space);
}
