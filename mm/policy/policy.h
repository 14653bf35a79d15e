/*
 * All that a replacement policy may know.
 *
 * A policy looks after a pool of resident pages, and names a victim when asked. It does no I/O,
 * never sleeps and knows nothing of the machine, so the same file runs in the kernel and in the
 * simulator. To add one, put a file in this folder with a line that starts
 *
 *     const struct policy NAME_policy = {
 *
 * and the build finds it. Only `name`, `summary` and `victim` are required.
 */
#pragma once

#include "kernel/lib/list.h"
#include "kernel/lib/util.h"
#include "mm/policy/looks.h"

/* Identifies a page, whether it is resident or not. Two pages may, rarely, share an id. */
typedef uint32_t page_id;

/* Virtual time: how long a process has run, in microseconds or references. It wraps: subtract. */
typedef uint32_t vtime;

/* A resident page that may be replaced. Pinned pages and pages being read are in no pool. */
struct page {
    struct link link; /* in pool->pages, unless the policy moves it to a list of its own */
    page_id id;
    uint32_t loaded; /* counts up as pages join the pool */
    uint32_t value;  /* for the policy's use, and 0 at first: a counter, a time stamp */
    uint8_t mark;    /* likewise: which of a few classes the page is in */
};

/* The boot options that policies read. */
struct policy_settings {
    vtime window;
    vtime pff_grow, pff_shrink;
    uint32_t pff_alpha; /* percent */
    uint32_t spread;    /* 0: the policy's own choice */
    uint32_t seed;
    bool load_unused;      /* use-on-load=off */
    bool in_program;       /* false on a reference string or a trace. Unused here */
    uint32_t declared[32]; /* see POLICY_OPTION */
    bool ties_by_frame;    /* ties=frame: see goes_first() */
    bool fallback_clean;   /* fallback=clean */
    uint32_t lap;          /* 0: no limit */
};

/*
 * A boot option of the policy's own, which is a number. Its file declares it, in plain numbers:
 *
 *     POLICY_OPTION(most_laps, 3, 1, 100, "the laps that a page can earn");
 *
 * Then most-laps= is 3 unless it is set, and policy_option(pool, most_laps) reads it.
 */
#define POLICY_OPTION(name, usual, low, high, help) extern const unsigned policy_option_##name
#define policy_option(pool, name)                   ((pool)->settings->declared[policy_option_##name])

/* The pages among which one victim is chosen: everyone's, or one process's. */
struct pool {
    const struct policy *policy;
    const struct policy_settings *settings;
    struct link pages; /* a new page goes just behind the hand; with no hand, at the tail */
    struct page *hand; /* the clock hand; NULL until it first moves */
    uint32_t size;     /* pages in the pool now */
    uint32_t capacity; /* `size` never passes this */
    uint32_t loads;
    void *state; /* the policy's own, zeroed: see POLICY_STATE */
    struct pool_block *blocks;
    struct ghosts *ghosts; /* NULL unless the policy has started some */
    bool preloading;       /* see pool_end_preloading() */
    bool fills_at_tail;    /* --start placed the hand, but new pages still go at the tail */
    vtime last_preload;    /* see `begin_string` */
};

struct policy {
    const char *name;
    const char *alias; /* a second name, or NULL */
    const char *summary;

    /* Names the page to replace, which is then removed. The pool is not empty. */
    struct page *(*victim)(struct pool *pool);

    /* The pool is new. Returns false if pool_alloc() failed. */
    bool (*start)(struct pool *pool);
    /* A fault on `id` begins. Any victims are chosen next, and then the page is admitted. */
    void (*miss)(struct pool *pool, page_id id);
    /* `page` has joined pool->pages. Not every admission follows a miss. */
    void (*admit)(struct pool *pool, struct page *page);
    /* `page` is about to leave, as a victim or for any other reason. */
    void (*remove)(struct pool *pool, struct page *page);
    /* A reference to a resident page. With this hook the kernel traps to see every one. */
    void (*reference)(struct pool *pool, struct page *page);
    /* One `tick=` has passed. */
    void (*tick)(struct pool *pool);
    /* One `window=` has passed in a running program: give up what it no longer uses. */
    void (*trim)(struct pool *pool);

    enum {
        ANY_SCOPE,      /* serves all frames, or a fixed quota for each process */
        VARIABLE_LOCAL, /* one pool for each process, which the policy sizes */
        VARIABLE_SHARED /* one pool, in which the policy sizes each process's share */
    } allocation;
    bool needs_future; /* calls page_next_use() */

    /* What tables and the debugger show. */
    bool has_hand;
    const char *value_name;
    const char *mark_names[4];
    size_t state_size;
    const char *state_type;
    uint8_t value_bits;         /* if not 0, `value` is shown in binary, with this many digits */
    const char *ghost_names[2]; /* of the queues of ghost.h */
    const char *gauge_name;     /* a figure for the whole pool, which `gauge` gives in hundredths */
    uint32_t (*gauge)(const struct pool *pool);

    /* The policy to use instead on a reference string with no tick= and no |, or NULL. */
    const struct policy *without_ticks;
    /* The queue's head acts as a clock's hand, so the > of --start marks the head. */
    bool head_is_hand;
    /* `value` is the virtual time of the page's last use, which --start and --state then set. */
    bool value_is_time;
    /* `value` is a plain count, which --state may set to anything. */
    bool value_is_count;
    /* A reference string is about to begin. The last fault before it was at pool->last_preload. */
    void (*begin_string)(struct pool *pool);

    /*
     * pool->capacity has changed with the process's share of memory, and the pages fit in it. A
     * policy that has `start` and not this is started afresh instead, and forgets what it knew.
     */
    void (*resize)(struct pool *pool);

    /* `faultline refs` prints a row for each list that is named here. `list` gives its head. */
    const char *list_names[4];
    struct link *(*list)(struct pool *pool, unsigned which);
};

/* In a policy's definition: pool->state is to point at one of `type`. */
#define POLICY_STATE(type) .state_size = sizeof(type), .state_type = #type

/* ---- What the kernel and the simulator each supply ---- */

bool page_used(struct page *page);  /* U, the use bit: the x86 calls it "accessed" */
bool page_dirty(struct page *page); /* D, the dirty bit */
bool page_test_and_clear_used(struct page *page);
/* Clearing D loses no write: the page is still written before its frame is reused. */
bool page_test_and_clear_dirty(struct page *page);

/* In `admit`: the page enters with U clear, so the access that faulted does not count as a use. */
void page_ignore_first_use(struct page *page);

/* A key that sorts pages by frame number. */
uint32_t page_frame_order(struct page *page);

/* The virtual time of the page's owner. */
vtime page_owner_time(struct page *page);
/* The virtual time of the process that is faulting. */
vtime faulting_time(void);

/* For a VARIABLE_SHARED pool: whether local scope protects the page's owner from this fault. */
bool page_is_shielded(struct page *page);

/* Whether the faulting instruction has touched the page. Known only with a `reference` hook. */
bool page_is_needed(struct page *page);

/* Starts writing a dirty page, which stays resident. Returns false if that cannot be done now. */
bool page_queue_write(struct page *page);

/* Evicts a page without being asked for a victim. */
void page_release(struct pool *pool, struct page *page);

/* Tells load control that the working sets do not fit. */
void memory_overcommitted(void);

/* When the page now being referenced is next referenced, as a position in the string. */
uint32_t page_next_use(void);
#define NEVER_AGAIN UINT32_MAX

/* Prints a line, as printf would: %d %u %x %s %c %p, with `l` or `ll`. */
PRINTF_LIKE(1) void policy_print(const char *format, ...);

/* ---- Helpers ---- */

/* Adds a sentence to `refs --explain`, for a reason that the pages' bits and values do not show. */
PRINTF_LIKE(1) void policy_explain(const char *format, ...);

/* Zeroed memory that lasts as long as the pool, or NULL. For use in `start`. */
void *pool_alloc(struct pool *pool, size_t size);

/* The body may remove the current page. */
#define for_each_page(name, list) list_for_each (name, list, struct page, link)

/* The head of a list of pages, or NULL. */
static inline struct page *first_page(struct link *list)
{
    struct page *page = list_first(list, struct page, link);
    policy_looks(POLICY_TAKES_HEAD, page, 0);
    return page;
}

/* Its last page, or NULL. */
static inline struct page *page_at_tail(struct link *list)
{
    struct page *page = list_empty(list) ? NULL : container_of(list->prev, struct page, link);
    policy_looks(POLICY_TAKES_TAIL, page, 0);
    return page;
}

/* The next page round the circle. */
static inline struct page *page_after(struct pool *pool, struct page *page)
{
    struct link *next = page->link.next == &pool->pages ? pool->pages.next : page->link.next;
    return container_of(next, struct page, link);
}

/* The pool is not empty. */
static inline struct page *page_under_hand(struct pool *pool)
{
    return pool->hand ? pool->hand : container_of(pool->pages.next, struct page, link);
}

/* Returns the page under the hand, and moves the hand one on. */
static inline struct page *hand_advance(struct pool *pool)
{
    struct page *page = page_under_hand(pool);
    pool->hand = page_after(pool, page);
    return page;
}

static inline bool loaded_before(const struct page *a, const struct page *b)
{
    return (int32_t)(a->loaded - b->loaded) < 0;
}

/* Of two pages that are equal to the policy, whether `a` is replaced first. This follows ties=. */
static inline bool goes_first(const struct pool *pool, struct page *a, struct page *b)
{
    return pool->settings->ties_by_frame ? page_frame_order(a) < page_frame_order(b)
                                         : loaded_before(a, b);
}

/* Looks at every page and returns the one that ranks lowest; of equals, as goes_first() says. */
struct page *lowest_page(struct pool *pool, uint32_t (*rank)(struct page *page));
