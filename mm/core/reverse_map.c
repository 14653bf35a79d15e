#include "mm/core/reverse_map.h"

#include "kernel/base/panic.h"
#include "mm/core/heap.h"

bool mapping_add(struct frame *frame, struct space *space, struct pte pte)
{
    struct mapping *mapping = &frame->mapping;
    if (mapping->space == space && !mapping->address) {
        space->unmapped_pages--; /* the bare owner gets an address */
    } else if (mapping->space) {
        mapping = heap_alloc(sizeof *mapping);
        if (!mapping)
            return false;
        mapping->next = frame->mapping.next;
        frame->mapping.next = mapping;
    }
    mapping->space = space;
    mapping->address = pte.address;
    if (pte_state(pte) == PAGE_SWAPPED)
        swap_release(pte_number(pte)); /* the frame holds the slot now */
    pte_set_absent(pte, PAGE_BUFFERED, frame_number(frame));
    return true;
}

static struct mapping *find(struct frame *frame, const struct space *space, vaddr address)
{
    for_each_mapping (mapping, frame)
        if (mapping->space == space && mapping->address == address)
            return mapping;
    panic("frame %u does not lead back to address 0x%08x", frame_number(frame), address);
}

static void trade_places(struct mapping *a, struct mapping *b)
{
    struct mapping old_a = *a;
    a->space = b->space;
    a->address = b->address;
    b->space = old_a.space;
    b->address = old_a.address;
}

void mapping_make_owner(struct frame *frame, struct space *space, vaddr address)
{
    trade_places(&frame->mapping, find(frame, space, address));
}

static void forget(struct frame *frame, struct mapping *mapping)
{
    struct mapping *second = frame->mapping.next;
    if (!second) {
        *mapping = (struct mapping){0};
        return;
    }
    /*
     * The first mapping lives inside `struct frame`. So move the unwanted one to second place, and
     * free that.
     */
    trade_places(mapping, second);
    frame->mapping.next = second->next;
    heap_free(second);
}

void mapping_remove(struct frame *frame, struct space *space, struct pte pte)
{
    space_count_rss(space, pte, false);
    mapping_hide(pte, PAGE_DROPPED);
    forget(frame, find(frame, space, pte.address));
}

void mapping_move(struct space *space, struct pte from, struct pte to)
{
    if (pte_has_frame(from))
        find(pte_frame(from), space, from.address)->address = to.address;
    pte_move(from, to);
}

/* If kernel memory is gone, one of those who map the page stays its owner. */
void mapping_add_bare_owner(struct frame *frame, struct space *space)
{
    struct mapping *others = NULL;
    if (frame_is_mapped(frame)) {
        others = heap_alloc(sizeof *others);
        if (!others)
            return;
        *others = frame->mapping;
    }
    frame->mapping = (struct mapping){.space = space, .next = others};
}

void mapping_drop_bare_owner(struct frame *frame)
{
    if (!frame->mapping.address)
        forget(frame, &frame->mapping);
}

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
