#include "mm/space/shared.h"

#include "kernel/lib/string.h"
#include "mm/core/owner.h"
#include "mm/core/upcalls.h"
#include "mm/fetch/fetch.h"
#include "mm/io/buffer.h"
#include "mm/resident/freed.h"
#include "mm/resident/reclaim.h"
#include "mm/resident/release.h"
#include "mm/space/lifetime.h"
#include "mm/space/segv.h"
#include "mm/space/upcalls.h"

enum { ALIASES_MAX = 16 }; /* entries of one space that may name one frame at a time */

/* Whether an entry of a private mapping names the process's own copy, not the object's page. */
static bool has_own_copy(struct pte pte)
{
    return pte_has_frame(pte) ? !pte_frame(pte)->object : pte_state(pte) == PAGE_SWAPPED;
}

void shared_look_up(struct fault *fault)
{
    const struct region *region = fault->region;
    fault->object = region->object;
    fault->index = region_index(region, fault->address);
    fault->own_copy =
        !region->shared && (fault->write || region->own_pages || has_own_copy(fault->pte));
    if (!fault->own_copy)
        fault->id = object_page_id(fault->object, fault->index);
}

bool shared_make_entry(const struct fault *fault)
{
    return fault->own_copy || object_make_entry(fault->object, fault->index);
}

/*
 * Each process reads its own copy of a program's data. That costs a read, but saves a copy-on-write
 * fault, and so keeps the kernel's counts equal to the simulator's.
 */
bool shared_is_program_data(const struct fault *fault)
{
    return fault->region && fault->region->own_pages &&
           object_original_sector(fault->object, fault->index);
}

enum outcome shared_fetch_program_data(struct fault *fault)
{
    if (!reclaim_frames(fault->space, 1))
        return FAILED;
    uint32_t sector = object_original_sector(fault->object, fault->index);
    return sector ? fetch_into(buffer_take(), HOME_IN_FILE | sector, fault) : TRY_AGAIN;
}

enum fault_kind shared_classify(struct fault *fault)
{
    fault->frame = NULL;
    if (fault->region && segv_forbidden(fault)) /* the file may have shrunk during a sleep */
        return FAULT_SEGV;
    if (shared_is_program_data(fault))
        return FAULT_FILE;
    fault->frame = object_frame(fault->object, fault->index);
    if (fault->frame && fault_is_file_access(fault) && frame_is_resident(fault->frame))
        return FAULT_NONE;
    if (fault->frame)
        return fault->own_copy ? FAULT_COW : FAULT_SOFT;
    uint32_t home = object_home(fault->object, fault->index);
    if (!home)
        return FAULT_ZERO;
    fault->frame = home_find_frame(home);
    return fault->frame ? FAULT_SOFT : home_is_slot(home) ? FAULT_SWAP : FAULT_FILE;
}

void shared_settle(struct fault *fault)
{
    struct frame *frame = fault->frame;
    if (frame->object || pte_state(fault->pte) == PAGE_SWAPPED)
        return;
    if (!fault->own_copy) {
        object_take_frame(fault->object, fault->index, frame);
        return;
    }
    home_forget(frame);
    if (pte_state(fault->pte) == PAGE_DROPPED && !fault->region->own_pages)
        resident_note_freed(fault->space, fault->pte); /* the object's page was mapped here */
    vaddr zeros = fault->region->zeros_from;
    if (page_down(zeros) == fault->pte.address)
        memset((char *)frame_contents(frame) + zeros % PAGE_SIZE, 0, PAGE_SIZE - zeros % PAGE_SIZE);
}

void shared_install_unmapped(struct fault *fault)
{
    fault->frame->used = true;
    if (frame_is_resident(fault->frame)) {
        resident_note_hit(fault->frame);
        return;
    }
    mapping_add_bare_owner(fault->frame, fault->space);
    resident_admit(fault->frame);
    buffer_frames_changed();
}

/*
 * An alias is another entry of this space that names the same frame. Returns how many aliases are
 * not locked, and sets `one` to any of those.
 */
static unsigned find_aliases(const struct fault *fault, struct pte *one)
{
    unsigned aliases = 0;
    for_each_mapping (mapping, fault->frame) {
        if (mapping->space == fault->space && mapping->address != fault->pte.address &&
            !pte_noted(mapping_pte(mapping), NOTE_LOCKED)) {
            *one = mapping_pte(mapping);
            aliases++;
        }
    }
    return aliases;
}

/*
 * At the limit, every alias is dropped. If only one were, two aliases that an instruction needs
 * could take turns at dropping each other, for ever.
 */
void shared_limit_aliases(struct fault *fault)
{
    struct pte alias;
    if (find_aliases(fault, &alias) >= ALIASES_MAX)
        while (find_aliases(fault, &alias))
            space_drop_page(fault->space, alias);
}

/* Unmaps the object's pages from `first` on. As on Linux, private copies of them go too. */
static void unmap_from(struct space *space, const struct region *region, uint32_t first)
{
    uint32_t kept = first - min(first, region->first_page);
    uint32_t in_object = object_pages(region->object);
    uint32_t usable = min(in_object - min(in_object, region->first_page),
                          (region->end - region->start) / PAGE_SIZE);
    if (kept < usable)
        for_each_pte (pte, space->directory, region->start + kept * PAGE_SIZE,
                      region->start + usable * PAGE_SIZE)
            space_clear_entry(space, pte);
}

/* Frees the frame or slot of a page that no entry maps any more. */
static void free_page(struct object *object, uint32_t index)
{
    struct frame *frame = object_frame(object, index);
    if (!frame) {
        uint32_t slot = object_home(object, index);
        object_forget_page(object, index);
        buffer_forget_if_unwanted(home_find_frame(slot));
        return;
    }
    object_forget_page(object, index);
    if (!frame->in_flight) /* a slot stays taken until the write to it is done */
        home_forget(frame);
    if (frame->state == FRAME_RESIDENT)
        resident_free(frame);
    else
        buffer_forget_if_unwanted(frame);
}

void shared_cut(struct object *object, uint32_t first)
{
    if (object->users) /* otherwise no region maps it */
        for_each_space (space)
            for_each_region (region, &space->regions)
                if (region->object == object)
                    unmap_from(space, region, first);
    for (uint32_t index = first; (index = object_next_stored(object, index)) < OBJECT_PAGES_MAX;)
        free_page(object, index);
    object_drop_entries(object, first);
    if (first < divide_up(object->archive_size, PAGE_SIZE))
        object->archive_size = first * PAGE_SIZE;
    buffer_frames_changed();
}
