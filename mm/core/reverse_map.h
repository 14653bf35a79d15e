/*
 * The reverse map: from a frame to every page-table entry that points to it. Eviction needs this,
 * to take a page away from all who share it.
 *
 * Each of those entries has its own accessed bit (U) and dirty bit (D), and loses them when it is
 * rewritten. So the functions here first save them in the frame. A frame counts as used, or dirty,
 * if that saved bit or any entry's bit is set.
 */
#pragma once

#include "mm/core/home.h"
#include "mm/core/space.h"
#include "mm/core/swap.h"

#define for_each_mapping(name, frame) \
    for (struct mapping *name = first_mapping(frame); name; name = name->next)

static inline struct mapping *first_mapping(struct frame *frame)
{
    return frame->mapping.address ? &frame->mapping : frame->mapping.next;
}

static inline struct pte mapping_pte(const struct mapping *mapping)
{
    return pte_at(mapping->space->directory, mapping->address);
}

static inline struct frame *pte_frame(struct pte pte)
{
    return &frame_table[pte_number(pte)];
}

/* Points the entry at the frame, as PAGE_BUFFERED. Returns false if kernel memory runs out. */
bool mapping_add(struct frame *frame, struct space *space, struct pte pte);

/* Leaves the entry PAGE_DROPPED. If it was the owner's, the next mapping's space is the owner. */
void mapping_remove(struct frame *frame, struct space *space, struct pte pte);

/*
 * For an entry that points to a frame. `show` makes it present, `hide` makes it not present, and
 * `collect` moves its accessed bit into the frame. None of them loses U or D.
 */
void mapping_show(struct pte pte, bool writable);
void mapping_hide(struct pte pte, enum pte_state state);
void mapping_collect_accessed(struct pte pte);

/* Whether another entry, or an object, has this frame too. A private write must then copy it. */
static inline bool frame_is_shared(const struct frame *frame)
{
    return frame->mapping.next || frame->object;
}

/* Whether neither the frame nor its swap slot is shared, so no one else would see a write. */
static inline bool frame_is_exclusive(const struct frame *frame)
{
    if (frame_is_shared(frame))
        return false;
    return !frame->home || swap_users(frame->home) == 1;
}

/* Whether an entry of `region` that maps this frame may be made writable. */
static inline bool frame_may_be_written(const struct frame *frame, const struct region *region)
{
    return region->rights & MAY_WRITE && (region->shared || frame_is_exclusive(frame));
}

/* U and D, as a policy sees them. */
bool frame_used(struct frame *frame);
bool frame_dirty(struct frame *frame);
bool frame_test_and_clear_used(struct frame *frame);
bool frame_test_and_clear_dirty(struct frame *frame);
