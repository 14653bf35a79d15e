/*
 * A frame's owner: the first on its list of mappings. A shared page counts in its owner's resident
 * set alone, and its age is measured in its owner's virtual time.
 */
#pragma once

#include "mm/core/reverse_map.h"

/* Makes that mapping the first. If the frame is in a pool, `space` must be its owner already. */
void mapping_make_owner(struct frame *frame, struct space *space, vaddr address);

/* Moves an entry, with its frame or slot, to an empty entry of the same space. */
void mapping_move(struct space *space, struct pte from, struct pte to);

/*
 * A page that read() or write() brought in has no entry, but must still count in some resident set.
 * The first function makes `space` its "bare" owner, with no address; the frame must be in no pool.
 * The second removes a bare owner, if the frame has one.
 */
void mapping_add_bare_owner(struct frame *frame, struct space *space);
void mapping_drop_bare_owner(struct frame *frame);

/* The page_id of the page that an entry maps. The entry must have a frame. */
static inline page_id mapping_page_id(const struct space *space, struct pte pte)
{
    return pte_frame(pte)->object ? pte_frame(pte)->page.id : space_page_id(space, pte.address);
}

/* The same for a frame that is mapped, or is an object's. */
static inline page_id frame_page_id(const struct frame *frame)
{
    return frame->object ? frame->page.id
                         : space_page_id(frame->mapping.space, frame->mapping.address);
}

/*
 * Updates `rss` for getrusage(), just before an entry starts or stops mapping a resident page. That
 * is Linux's "resident set size": unlike `resident`, it includes shared and locked pages.
 */
static inline void space_count_rss(struct space *space, struct pte pte, bool mapped)
{
    space->rss += mapped - (pte_state(pte) >= PAGE_HIDDEN);
    if (mapped)
        space->task->most_resident = max(space->task->most_resident, space->rss);
}
