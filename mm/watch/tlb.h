/*
 * A TLB: a small cache that says which pages can be reached with no look at the page table.
 *
 * Its entries are divided into sets of equal size, and a page may be in one set only: its number
 * modulo the number of sets. With one set, the TLB is "fully associative". Each entry is tagged
 * with an address space, so that the same page of two processes is two entries.
 *
 * This is only the table. It knows nothing of the x86, so the simulator compiles it too. In the
 * kernel, machine_tlb.h and open_pages.h each make its misses real traps.
 */
#pragma once

#include "kernel/base/options.h"
#include "kernel/lib/list.h"
#include "kernel/lib/util.h"

/* Which entry of a full set is replaced. These are in the order of tlb-policy='s words. */
enum tlb_policy { TLB_FIFO, TLB_LRU, TLB_RANDOM };

struct tlb_settings {
    uint32_t sets, ways; /* `ways` is the entries in each set */
    enum tlb_policy policy;
    bool flush; /* whether a switch of process empties the TLB */
    uint32_t seed;
};

/* Names one page of one address space. */
struct tlb_tag {
    void *space; /* NULL in an empty entry */
    uint32_t page;
};

struct tlb_entry {
    struct tlb_tag tag;
    struct tlb_set *set;
    struct link in_set;
    struct link in_bucket;
};

struct tlb_set {
    struct tlb_entry *entries; /* way 0, way 1 and so on */
    struct link empty;         /* its empty entries, lowest way first */
    struct link filled;        /* the others, oldest first; under LRU, by their latest use */
};

struct tlb {
    struct tlb_settings settings;
    uint32_t size;
    struct tlb_entry *entries; /* set 0's, then set 1's and so on */
    struct tlb_set *sets;
    struct link *buckets; /* hardware compares all tags at once; a hash table stands in for that */
    uint32_t generator;   /* for random_next() */
    void *running;        /* the address space that made the latest reference */

    /* Called with each entry just before it is emptied, whatever the reason. May be NULL. */
    void (*on_drop)(struct tlb_tag tag);
};

/* What the tlb options ask for. tlb= is not 0. */
struct tlb_settings tlb_settings_of(const struct options *given);

/* The memory that a TLB needs. */
uint64_t tlb_bytes(struct tlb_settings settings);

/* Makes an empty TLB in `memory`, which has that size. To end it, free the memory. */
struct tlb *tlb_create(void *memory, struct tlb_settings settings);

/* The entry with that tag, or NULL. Looking does not count as a use. */
struct tlb_entry *tlb_find(const struct tlb *tlb, struct tlb_tag tag);

/* Puts a tag into an empty entry, as the newest of its set. */
void tlb_fill(struct tlb *tlb, struct tlb_entry *entry, struct tlb_tag tag);

/* Empties an entry that is filled. */
void tlb_drop(struct tlb *tlb, struct tlb_entry *entry);

/*
 * One reference, to the page that has this tag and this page number. Returns whether it hits. After
 * a miss the page has an entry.
 */
bool tlb_reference(struct tlb *tlb, struct tlb_tag tag, uint64_t number);

/* The steps of tlb_reference(): note the running space; fill an entry; choose from a full set. */
void tlb_switch(struct tlb *tlb, void *space);
void tlb_refill(struct tlb *tlb, struct tlb_tag tag, uint64_t number);
struct tlb_entry *tlb_victim(struct tlb *tlb, struct tlb_set *set);

/* The page's translation has changed, so its entry must go, if it has one. */
void tlb_invalidate(struct tlb *tlb, struct tlb_tag tag);

/* The same for every page from `first` up to, but not including, `end`. */
void tlb_invalidate_range(struct tlb *tlb, const void *space, uint32_t first, uint32_t end);

/* Empties every entry. */
void tlb_flush(struct tlb *tlb);

/* The first entry of a set's `empty` or `filled`, or NULL. */
static inline struct tlb_entry *tlb_first(struct link *list)
{
    return list_first(list, struct tlb_entry, in_set);
}

/* Makes a filled entry the newest of its set. */
static inline void tlb_renew(struct tlb_entry *entry)
{
    list_move_to_tail(&entry->set->filled, &entry->in_set);
}
