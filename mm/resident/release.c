#include "mm/resident/release.h"

#include "mm/core/owner.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/resident/upcalls.h"

void resident_send_away(struct frame *frame)
{
    mapping_drop_bare_owner(frame);
    for_each_mapping (mapping, frame) {
        space_count_rss(mapping->space, mapping_pte(mapping), false);
        mapping_hide(mapping_pte(mapping), PAGE_BUFFERED);
    }
    buffer_put(frame);
}

void resident_free(struct frame *frame)
{
    trace_frame_freed(frame);
    resident_withdraw(frame);
    resident_send_away(frame);
}

/* Another space in which the page is in use, if there is one. */
static struct mapping *other_user(struct frame *frame, const struct space *space)
{
    for_each_mapping (mapping, frame)
        if (mapping->space != space && pte_state(mapping_pte(mapping)) >= PAGE_HIDDEN)
            return mapping;
    return NULL;
}

/* For a page that has left its owner's pool. If no one else uses it, it goes to the buffer. */
static void find_new_owner(struct frame *frame)
{
    struct mapping *other = other_user(frame, NULL);
    if (other) {
        mapping_make_owner(frame, other->space, other->address);
        resident_admit(frame);
    } else {
        trace_frame_freed(frame);
        buffer_put(frame);
    }
}

/* These pages are in no page table, so the frame table is searched until all have been found. */
void resident_disown_unmapped(struct space *space)
{
    for_each_frame (frame) {
        if (!space->unmapped_pages)
            return;
        if (frame->state == FRAME_RESIDENT && frame->mapping.space == space &&
            !frame->mapping.address) {
            resident_withdraw(frame);
            mapping_drop_bare_owner(frame);
            find_new_owner(frame);
        }
    }
}

void resident_evict_all(struct space *space)
{
    resident_disown_unmapped(space);
    /* In order of address, so that neighbours get adjacent slots and come back in one read. */
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        if (!pte_has_frame(pte) || pte_frame(pte)->state != FRAME_RESIDENT)
            continue;
        struct frame *frame = pte_frame(pte);
        struct mapping *other = other_user(frame, space);
        if (!other) {
            resident_evict(frame);
            continue;
        }
        resident_hide(space, pte);
        if (frame->mapping.space == space) {
            resident_withdraw(frame);
            mapping_make_owner(frame, other->space, other->address);
            resident_admit(frame);
        }
    }
    cleaner_flush();
    buffer_frames_changed();
}

/*
 * If the space also maps the page at another address, makes that entry the owner's. The page then
 * keeps its place in the policy's order.
 */
static void prefer_alias(struct frame *frame, struct space *space)
{
    for (struct mapping *other = frame->mapping.next; other; other = other->next) {
        if (other->space == space && pte_state(mapping_pte(other)) >= PAGE_HIDDEN) {
            mapping_make_owner(frame, space, other->address);
            return;
        }
    }
}

static bool is_owners_entry(const struct frame *frame, const struct space *space, struct pte pte)
{
    return frame->state == FRAME_RESIDENT && frame->mapping.space == space &&
           frame->mapping.address == pte.address;
}

void resident_unmap(struct frame *frame, struct space *space, struct pte pte)
{
    if (frame->object && is_owners_entry(frame, space, pte))
        prefer_alias(frame, space);
    bool owner_leaves = is_owners_entry(frame, space, pte);
    if (owner_leaves)
        resident_withdraw(frame);
    mapping_remove(frame, space, pte);
    if (owner_leaves)
        find_new_owner(frame);
    else
        buffer_forget_if_unwanted(frame);
}
