/* What a trace is made of once it has been read: a page, and what happened to it, in one word. */
#pragma once

#include "mm/policy/preload.h"
#include "tools/sim/numbers.h"

/* Only the first two are references. */
enum access {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_START, /* a load or a use before the first reference: see struct preload */
    ACCESS_FREE,  /* the page is gone, and its next touch is a first touch */
    ACCESS_TICK,  /* a | in a string; it has no page */
    ACCESS_SWITCH /* another process runs from here on; its index is in place of a page's */
};

typedef uint32_t event;

/* A stretch of a trace. */
struct batch {
    const event *events;
    size_t count;
    uint32_t pages; /* every page so far has an index below this */
};

/* Whoever takes a trace's batches, each of at most BATCH_EVENTS. */
typedef void consumer(void *context, struct batch batch);
enum { BATCH_EVENTS = 16 * KIB, PROCESSES_MAX = 4096 };

/* What holds for a whole trace, and is known before its first batch. */
struct premises {
    bool stated_ticks; /* ticks come where the string says, and nowhere else */
    bool has_processes;
    const struct page_numbers *numbers; /* of every page that a batch has had */
    bool shows_frames;                  /* the question is what the frames hold at the end */
    uint32_t start_frames, start_count;
    struct preload start[PRELOAD_STEPS_MAX]; /* one for each ACCESS_START, in order */
};

static inline event event_make(uint32_t page, enum access access)
{
    return page << 3 | access;
}

static inline uint32_t event_page(event e)
{
    return e >> 3;
}

static inline enum access event_access(event e)
{
    return (enum access)(e & 7);
}

static inline bool event_is_reference(event e)
{
    return event_access(e) <= ACCESS_WRITE;
}
