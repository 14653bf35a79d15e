/*
 * A simulated memory under one policy: the part that the MMU and the fault handler play in the
 * kernel. A process's reference number i, counted from 1, happens at its virtual time i,
 * unless now= says that the string begins later.
 */
#pragma once

#include "mm/policy/pool.h"
#include "mm/watch/tlb.h"
#include "tools/sim/event.h"
#include "tools/sim/settings.h"

enum frame_state { FRAME_FREE, FRAME_RESIDENT, FRAME_BUFFERED };

struct frame {
    struct page page; /* its link is in the pool, the buffer or the free list */
    uint8_t state;
    bool used, dirty; /* the bits that the policy sees */
    bool owes_write;  /* outlasts a policy's clearing of `dirty` */
    uint16_t owner;   /* its process */
};

struct counts {
    uint64_t references;
    uint64_t faults, soft_faults; /* the first includes the second */
    uint64_t evictions, pages_out;
    uint64_t tlb_hits;
};

/* A pool, with the references left until its next tick. */
struct set {
    struct pool pool;
    uint32_t until_tick;
};

/* A trace with no process ids has just one. */
struct process {
    struct set *set; /* its own, or the one that all share */
    struct counts counts;
    uint32_t resident;
};

struct machine {
    const struct settings *given;
    const struct premises *premises;
    const struct policy *policy;
    struct policy_settings settings;

    struct process *processes, *running;
    uint32_t process_count;
    uint64_t references;   /* of all processes */
    uint64_t resident_sum; /* of `resident`, after each of them */
    uint32_t resident, most_resident;
    uint32_t preloaded;       /* steps of the start so far */
    vtime time_base;          /* a process's virtual time is this plus its references */
    struct frame *first_hand; /* where --start puts it */
    struct tlb *tlb;          /* or NULL */

    struct frame *frames;
    uint32_t frames_used; /* those above have never held a page */
    struct link free;
    struct link buffer; /* the latest victims, oldest first */
    uint32_t buffered, buffer_length;

    uint32_t *frame_of; /* for each page, 1 + the index of its frame, or 0 */
    size_t page_room;

    uint32_t tick;
    const uint32_t *future; /* for each reference, its page's next; NULL if the policy needs none */
    uint32_t looks_left;    /* at use and dirty bits, before the policy is judged stuck */
    uint64_t last_seen_at;  /* the reference at which the guard's timer last found it */
};

/* The machine whose policy may be running now, or NULL. */
extern struct machine *volatile machine_running;

/* What is given must outlive the machine, which must not move. */
void machine_start(struct machine *machine, const struct settings *given,
                   const struct premises *premises, const uint32_t *future);
void machine_play(struct machine *machine, struct batch batch);

/* Frees its memory, but for the processes and their counts, and the frames if they are shown. */
void machine_stop(struct machine *machine);
void machine_free(struct machine *machine);

/* The sum of all processes' counts. */
struct counts machine_counts(const struct machine *machine);

/* Takes a resident page out of the pool, into the buffer or out of memory. */
void machine_evict(struct machine *machine, struct frame *frame);

/* Writes the page if it owes a write. */
void machine_clean(struct machine *machine, struct frame *frame);

/* The most pages that can be resident, when so many processes run. */
static inline uint32_t machine_capacity(const struct options *options, uint32_t processes)
{
    uint64_t quotas = (uint64_t)options->quota * processes;
    uint32_t unbuffered = options->frames - options->buffer;
    return quotas && quotas < unbuffered ? (uint32_t)quotas : unbuffered;
}

static inline struct pool *running_pool(const struct machine *machine)
{
    return &machine->running->set->pool;
}

static inline struct frame *frame_of_page(struct page *page)
{
    return container_of(page, struct frame, page);
}
