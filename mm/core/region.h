/*
 * A region is a range of addresses that a program may use, such as its code or its stack. It says
 * what access is allowed, and what the pages hold at first. This file touches no page.
 */
#pragma once

#include "mm/core/object.h"

enum { MAY_READ = 1, MAY_WRITE = 2, MAY_EXECUTE = 4 };
enum { REGIONS_MAX = 4096 };

/* The order in which the program says it will use the pages. These are madvise()'s numbers. */
enum advice { ADVICE_NONE, ADVICE_RANDOM, ADVICE_SEQUENTIAL };

enum { BELOW, ABOVE };

struct region {
    struct link link;
    vaddr start, end;
    uint8_t rights;
    uint8_t advice;
    bool locks_on_fault; /* mlock2(MLOCK_ONFAULT): each page is locked when it is first used */

    struct object *object; /* the file or shared memory that is mapped; NULL for zeros */
    uint32_t first_page;   /* which page of the object is mapped at `start` */
    bool shared;           /* writes go to the object; otherwise to a private copy of the page */
    bool never_writable;   /* shared, from a file that was opened only for reading */
    bool own_pages;        /* a program's data: even a read gets a private copy */
    vaddr zeros_from;      /* where that data ends and the bss (its zeroed part) begins, or 0 */

    /* Its node in the search tree (region_tree.h), and a summary of the subtree under it. */
    struct region *child[2]; /* BELOW and ABOVE */
    vaddr lowest, highest;
    uint32_t widest_gap;
    uint8_t height;
};

struct regions {
    struct link list;    /* by address */
    struct region *root; /* the same regions, as a search tree */
    uint32_t count;
    struct region *last_found;
};

#define for_each_region(name, regions) list_for_each (name, &(regions)->list, struct region, link)

/* Visits those that overlap from .. to, lowest first. The body may remove the current one. */
#define for_each_region_in(name, regions, from, to)                                              \
    for (struct region * name, *name##_next = (from) < (to) ? region_from(regions, from) : NULL; \
         (name = name##_next) && name->start < (to) &&                                           \
         (name##_next = list_item(&(regions)->list, name->link.next, struct region, link), true);)

/* NULL if the address is in none. */
struct region *region_find(struct regions *regions, vaddr address);

/* The region that holds the address, or else the next one above it, or NULL. */
struct region *region_from(const struct regions *regions, vaddr address);

/*
 * Adds a copy of `model`, without its locks_on_fault. The addresses must be free. Returns false if
 * there are too many regions or too little memory. The copy takes a reference to its object.
 */
bool region_add(struct regions *regions, const struct region *model);
void region_remove(struct regions *regions, struct region *region);

/* Any addresses that it gains must be free. */
void region_set_end(struct regions *regions, struct region *region, vaddr end);

/* Splits regions so that none straddles either address. Can fail as region_add() does. */
bool regions_cut(struct regions *regions, vaddr start, vaddr end);

/* Joins neighbours that meet within start .. end, and differ in nothing but their addresses. */
void regions_merge(struct regions *regions, vaddr start, vaddr end);

/* How many bytes of start .. end lie in some region. */
uint32_t regions_overlap(struct regions *regions, vaddr start, vaddr end);

/* The highest free place below MAPPINGS_TOP for `size` bytes, or 0. */
vaddr regions_find_gap(struct regions *regions, uint32_t size);

/* The page of the region's object that belongs at an address. */
static inline uint32_t region_index(const struct region *region, vaddr address)
{
    return region->first_page + (address - region->start) / PAGE_SIZE;
}
