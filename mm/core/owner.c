/* A frame's list of mappings, for owner.h and reverse_map.h. */
#include "mm/core/owner.h"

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
        swap_release(pte_number(pte)); /* the frame is the slot's user now, not the entry */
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

static void exchange(struct mapping *a, struct mapping *b)
{
    struct mapping old_a = *a;
    a->space = b->space;
    a->address = b->address;
    b->space = old_a.space;
    b->address = old_a.address;
}

void mapping_make_owner(struct frame *frame, struct space *space, vaddr address)
{
    exchange(&frame->mapping, find(frame, space, address));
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
    exchange(mapping, second);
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

/* If kernel memory runs out, a process that maps the page stays its owner. */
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
