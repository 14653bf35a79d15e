#include "mm/core/reverse_map.h"

static void keep_accessed(struct frame *frame, struct pte pte)
{
    frame->used = frame->used_while_open = true;
    pte_set_note(pte, NOTE_SEEN, true);
}

static void keep_dirty(struct frame *frame)
{
    frame->dirty = frame->owes_write = true;
}

/* Saves an entry's accessed and dirty bits in its frame, before the entry is rewritten. */
static void keep_bits(struct pte pte)
{
    if (pte_is(pte, PTE_ACCESSED))
        keep_accessed(pte_frame(pte), pte);
    if (pte_is(pte, PTE_DIRTY))
        keep_dirty(pte_frame(pte));
}

void mapping_show(struct pte pte, bool writable)
{
    keep_bits(pte);
    pte_set_present(pte, pte_number(pte), writable);
}

void mapping_hide(struct pte pte, enum pte_state state)
{
    keep_bits(pte);
    pte_set_absent(pte, state, pte_number(pte));
}

void mapping_collect_accessed(struct pte pte)
{
    if (pte_test_and_clear(pte, PTE_ACCESSED))
        keep_accessed(pte_frame(pte), pte);
}

static bool any_entry_is(struct frame *frame, enum pte_bit bit)
{
    for_each_mapping (mapping, frame)
        if (pte_is(mapping_pte(mapping), bit))
            return true;
    return false;
}

bool frame_used(struct frame *frame)
{
    return frame->used || any_entry_is(frame, PTE_ACCESSED);
}

bool frame_dirty(struct frame *frame)
{
    return frame->dirty || any_entry_is(frame, PTE_DIRTY);
}

bool frame_test_and_clear_used(struct frame *frame)
{
    for_each_mapping (mapping, frame)
        mapping_collect_accessed(mapping_pte(mapping));
    bool used = frame->used;
    frame->used = false;
    return used;
}

bool frame_test_and_clear_dirty(struct frame *frame)
{
    for_each_mapping (mapping, frame)
        if (pte_test_and_clear(mapping_pte(mapping), PTE_DIRTY))
            keep_dirty(frame);
    bool dirty = frame->dirty;
    frame->dirty = false;
    return dirty;
}
