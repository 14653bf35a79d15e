/*
 * The frame table: one entry for each page of physical memory.
 *
 * A frame is in exactly one state. The usual cycle is
 *
 *     EMPTY -> LOADING -> RESIDENT -> MODIFIED -> WRITING -> CLEAN -> EMPTY
 *
 * where a victim that is not dirty goes straight to CLEAN. A soft fault takes a MODIFIED, WRITING
 * or CLEAN page back to RESIDENT. frame.c lists every legal step, and panics on any other.
 *
 * The "budget" is `frames=`: how many frames, wherever they lie, may hold pageable pages. The rest
 * of memory is the "kernel's share" (ram.h).
 */
#pragma once

#include "mm/core/ram.h"
#include "mm/policy/policy.h"

enum frame_state {
    FRAME_RESERVED, /* the kernel's image, this table, or not RAM at all */
    FRAME_EMPTY,
    FRAME_KERNEL,
    FRAME_LOADING,    /* being zeroed, copied or read for a fault */
    FRAME_RESIDENT,   /* in a policy's pool (policy.h): only these can be victims */
    FRAME_HELD,       /* pinned until one instruction finishes (progress.h) */
    FRAME_LOCKED,     /* pinned by mlock, and outside the budget */
    FRAME_MODIFIED,   /* evicted and dirty: on the modified list (buffer.h) */
    FRAME_WRITING,    /* evicted, and on its way to swap */
    FRAME_CLEAN,      /* on the free list (buffer.h), its contents intact */
    FRAME_COMPRESSED, /* holds pieces of compressed pages (compress=) */
    FRAME_STATES
};

/* One page-table entry that points to a frame. The first one's space is the frame's "owner". */
struct mapping {
    struct space *space;
    vaddr address; /* 0 for an owner that has only called read() or write() on the page */
    struct mapping *next;
};

struct frame {
    struct page page;       /* the policy's view; outside a pool, page.link is in frame_lists */
    struct mapping mapping; /* head of the list of mappings; `space` is NULL if there is none */
    struct object *object;  /* the file or shared memory whose page this is, or NULL */
    uint32_t home;          /* where on disk a copy is (home.h), or 0 */
    struct frame *next_in_chain; /* of home.c's hash table */
    uint16_t locks;              /* how many mappings have it locked by mlock */
    uint8_t state;
    bool used : 1, dirty : 1; /* the use bit U and dirty bit D, saved from the entries */
    bool owes_write : 1;      /* must be written before reuse, even if a policy clears D */
    bool in_flight : 1;       /* the disk is writing it out, whatever its state now is */
    bool used_while_open : 1; /* a second copy of U, for mm/watch/open_pages.c */
    bool held : 1;            /* pinned by progress.c */
    bool cold : 1;            /* evicted by madvise(MADV_COLD) */
    bool prepaged : 1;        /* read ahead, and not yet asked for */
};

extern struct frame *frame_table;
extern uint32_t frame_table_size;
extern uint32_t frames_in[FRAME_STATES];
extern struct link frame_lists[FRAME_STATES]; /* for states that have one; oldest first */
extern const char *const frame_state_names[FRAME_STATES];

#define for_each_frame(name) \
    for (struct frame *name = frame_table; name < frame_table + frame_table_size; name++)

/* How many more frames the budget allows. Lowering `frames=`, or munlock, can make it negative. */
extern int32_t frames_unspent;

/* Also moves the frame to the new state's list. If it is in a pool, take it out first. */
void frame_set_state(struct frame *frame, enum frame_state state);

/* Takes an empty frame, and makes it LOADING. frames_unspent must be above 0. */
struct frame *frame_take_empty(void);

static inline uint32_t frame_number(const struct frame *frame)
{
    return (uint32_t)(frame - frame_table);
}

static inline paddr frame_address(const struct frame *frame)
{
    return frame_number(frame) << PAGE_SHIFT;
}

static inline struct frame *frame_at(paddr address)
{
    return &frame_table[address >> PAGE_SHIFT];
}

static inline void *frame_contents(const struct frame *frame)
{
    return from_physical(frame_address(frame));
}

static inline struct frame *frame_of(struct page *page)
{
    return container_of(page, struct frame, page);
}

/* The oldest on a state's list, or NULL. */
static inline struct frame *frame_first(enum frame_state state)
{
    return list_first(&frame_lists[state], struct frame, page.link);
}

static inline bool frame_is_mapped(const struct frame *frame)
{
    return frame->mapping.address || frame->mapping.next;
}

static inline bool frame_is_pinned(const struct frame *frame)
{
    return frame->state == FRAME_HELD || frame->state == FRAME_LOCKED;
}

static inline bool frame_is_resident(const struct frame *frame)
{
    return frame->state == FRAME_RESIDENT || frame_is_pinned(frame);
}
