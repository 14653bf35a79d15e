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
    struct trap registers; /* if these are the same at the next trap, it has got no further */
    unsigned traps, faults;
    unsigned pages_held;
};

struct space {
    struct link link;
    struct task *task;
    uint32_t number; /* part of its pages' names */
    struct page_directory *directory;
    struct regions regions;
    vaddr heap_start, heap_end; /* brk */
    uint32_t rss;               /* see space_count_rss() */
    uint32_t locked;            /* pages */
    uint8_t locks_new_regions;  /* mlockall(MCL_FUTURE): an `enum locking` */

    /* sets.c, resident.c and replacement.c */
    struct resident_set *set;      /* its own, or the one that all share */
    struct resident_set *next_set; /* only while the policy is being changed */
    uint32_t resident;             /* the frames that it owns there */
    uint32_t unmapped_pages;       /* of those, the ones that only read() or write() has used */
    vaddr fresh[FRESH_PAGES];      /* where its latest faults were: see page_ignore_first_use() */
    unsigned next_fresh;
    nanoseconds cpu_charged; /* its CPU time so far that has counted towards the policy's ticks */

    /* working_set.c */
    uint32_t working_set; /* pages */
    nanoseconds next_sample;

    /* overlap.c */
    uint32_t family; /* the same in all spaces that fork has made of one; 0 if there are none */
    struct shared_pages {
        struct page_group *groups;
        uint32_t count;
        uint64_t stale_at_faults; /* the list is made afresh once the process has had so many */
    } shared;

    /* prepage.c */
    struct stream {
        uint32_t page; /* the latest that it has reached */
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
    struct open_pages *open_pages; /* in place of those, under open=N */
};

extern struct link all_spaces;

#define for_each_space(name) list_for_each (name, &all_spaces, struct space, link)

/* A new space's `number`. */
uint32_t space_next_number(void);

/* Policies and traces know a page by its id: its space's or object's number, and its place there.
 */
enum { FIRST_OBJECT_NUMBER = 3000, PAGE_OWNERS = 1 << PAGE_SHIFT };

static inline page_id page_name(uint32_t owner, uint32_t place)
{
    return owner << (32 - PAGE_SHIFT) | place;
}

/* For a page of the space's own. */
static inline page_id space_page_id(const struct space *space, vaddr address)
{
    return page_name(space->number, address >> PAGE_SHIFT);
}
