/*
 * Gives the pages of a trace the indexes 0, 1, 2... with no gaps. Whatever a
 * page was called in the file, the rest of the simulator can then keep its state in plain arrays.
 */
#pragma once

#include "tools/sim/numbers.h"
#include "tools/sim/text/fields.h"

enum { PAGES_MAX = 1 << 24, NAME_LENGTH_MAX = 64 };

struct page_entry {
    uint64_t key;     /* the page's number, or a hash of its name */
    uint32_t ordinal; /* its index plus one; 0 in an empty entry */
    uint32_t name;    /* where its name is in `names`; 0 for a number */
};

/* It starts zeroed. */
struct pages {
    uint32_t count;
    uint32_t *low;              /* the ordinals of low numbers, which need no hashing */
    struct page_entry *entries; /* the rest, in a hash table with linear probing */
    size_t hashed, size;        /* the size is a power of two */
    char *names;
    size_t names_length, names_room;

    struct page_numbers numbers;
    uint32_t named;      /* pages with no number of their own; they get 0, 1, 2... as they come */
    uint64_t owner_mask; /* the bits of a key that say whose the page is, and are not its number */
};

/* Each returns the page's index, and adds the page if it is new. */
uint32_t pages_by_number(struct pages *pages, uint64_t number);
uint32_t pages_by_name(struct pages *pages, struct field name);
uint32_t pages_by_numbered_name(struct pages *pages, struct field name, uint64_t number);

/* Starts to bring what pages_by_number() will need into the host's cache. */
void pages_prefetch(const struct pages *pages, uint64_t number);

/* A copy of the entries in the order of their indexes, for the caller to free. */
struct page_entry *pages_in_order(const struct pages *pages);

void pages_free(struct pages *pages);
