/*
 * An address space: its regions, its page tables, and what paging knows about its behaviour.
 * Only its own process changes its regions, so they do not change while that process sleeps.
 */
#pragma once

#include "kernel/sched/task.h"
#include "mm/core/pagetable.h"
#include "mm/core/region.h"
#include "mm/policy/policy.h"

enum { FRESH_PAGES = 4, OPEN_PAGES = 8, STREAMS = 8, GUESSES = 6 };

/* The instruction on which a process last trapped, for the guard against livelock. */
struct attempt {
    struct trap registers; /* if unchanged at the next trap, the instruction has not finished */
    unsigned traps, faults;
    unsigned pages_held;
};

struct space {
    struct link link;
    struct task *task;
    uint32_t number; /* the high bits of each of its pages' ids */
    struct page_directory *directory;
    struct regions regions;
    vaddr heap_start, heap_end; /* brk */
    uint32_t rss;               /* see space_count_rss() */
    uint32_t locked;            /* pages */
    uint8_t locks_new_regions;  /* mlockall(MCL_FUTURE): an `enum locking` */

    /* sets.c, resident.c and replacement.c */
    struct resident_set *set;      /* its own, or the one that all share */
    struct resident_set *next_set; /* only while the policy is being changed */
    uint32_t resident;             /* how many of that set's frames it owns */
    uint32_t unmapped_pages;       /* of those, the ones that only read() or write() has used */
    vaddr fresh[FRESH_PAGES];      /* where its latest faults were: see page_ignore_first_use() */
    unsigned next_fresh;
    nanoseconds cpu_charged; /* how much of its CPU time has been counted towards policy ticks */

    /* working_set.c */
    uint32_t working_set; /* pages */
    nanoseconds next_sample;

    /* overlap.c */
    uint32_t family; /* the same in all spaces related by fork; 0 if it has no relatives */
    struct shared_pages {
        struct page_group *groups;
        uint32_t count;
        uint64_t stale_at_faults; /* rebuild the list once the process has had this many faults */
    } shared;

    /* prepage.c */
    struct stream {
        uint32_t page; /* the page of the stream's latest fault */
        int direction; /* 1, -1, or 0 until it has a second page */
    } streams[STREAMS];
    unsigned next_stream;
    uint16_t credit[GUESSES];

    /* progress.c */
    struct attempt attempt;

    /* observe.c */
    vaddr open[OPEN_PAGES];
    unsigned open_count;
    vaddr last_referenced;
    struct open_pages *open_pages; /* replaces the three above, under open=N */
};

extern struct link all_spaces;

#define for_each_space(name) list_for_each (name, &all_spaces, struct space, link)

/* A new space's `number`. */
uint32_t space_next_number(void);

/* A page_id is a space's or an object's number (12 bits), then the page's number in it (20). */
enum { FIRST_OBJECT_NUMBER = 3000, PAGE_OWNERS = 1 << PAGE_SHIFT };

static inline page_id page_name(uint32_t owner, uint32_t place)
{
    return owner << (32 - PAGE_SHIFT) | place;
}

/* The id of a private page, which belongs to no object. */
static inline page_id space_page_id(const struct space *space, vaddr address)
{
    return page_name(space->number, address >> PAGE_SHIFT);
}
