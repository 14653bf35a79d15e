#include "mm/fetch/prepage.h"

#include "mm/core/home.h"
#include "mm/fetch/fetch.h"
#include "mm/io/buffer.h"
#include "mm/resident/reclaim.h"

/* Swap and files have separate credits for each kind of guess. */
enum guess { AHEAD, BEHIND, AROUND, GUESSES_FOR_A_DISK };

_Static_assert(GUESSES == 2 * GUESSES_FOR_A_DISK, "each guess has its credit");

/*
 * A guess keeps its credit if half the pages that it reads are used. One that has run out earns a
 * little with each fault, so it is tried again later.
 */
enum {
    PAGE_COST = 128,
    EARNED_BY_USE = 2 * PAGE_COST,
    EARNED_BY_STREAM = PAGE_COST / 2,
    EARNED_BY_FAULT = 1,
    FIRST_CREDIT = 8 * PAGE_COST,
    MOST_CREDIT = 4 * RUN_MAX * PAGE_COST,
};
enum { LONGEST_STRIDE = 4 }; /* pages between two faults of one stream */
enum { FURTHEST = 127 };     /* pages between a fault and any guess */

/* A read may cover one unwanted page for every 16 that are wanted. */
enum { PAGES_FOR_A_GAP = 16 };

/* The extra pages for one read, the likeliest first. */
struct plan {
    const struct fault *fault;
    uint32_t home, place; /* the faulting page's */
    int lowest, highest;  /* how far the read reaches on the disk, in pages from `place` */
    uint32_t count, most;
    uint32_t dense; /* the plan will be cut to this many pages, so that the read has few gaps */
    struct guessed_page {
        uint32_t home;
        int8_t distance; /* in memory, from the faulting page */
        uint8_t guess;
    } pages[RUN_MAX - 1];
};

void prepage_start(struct space *space)
{
    for (unsigned guess = 0; guess < GUESSES; guess++)
        space->credit[guess] = FIRST_CREDIT;
}

static void earn(struct space *space, unsigned guess, uint32_t credit)
{
    space->credit[guess] = (uint16_t)min(space->credit[guess] + credit, MOST_CREDIT);
}

/*
 * If the faulting page is close to the end of a stream, extends that stream and returns its
 * direction, 1 or -1. Otherwise starts a new stream, and returns 0.
 */
static int follow_stream(const struct fault *fault)
{
    struct space *space = fault->space;
    uint32_t page = fault->region ? fault->address >> PAGE_SHIFT : fault->id;
    for (struct stream *stream = space->streams; stream < space->streams + STREAMS; stream++) {
        if (page - stream->page + LONGEST_STRIDE > 2 * LONGEST_STRIDE)
            continue;
        if (page != stream->page)
            stream->direction = page > stream->page ? 1 : -1;
        stream->page = page;
        return stream->direction;
    }
    space->streams[space->next_stream++ % STREAMS] = (struct stream){.page = page};
    return 0;
}

void prepage_note_used(struct fault *fault)
{
    fault->frame->prepaged = false;
    count(current, prepaged_used, 1);
    earn(fault->space, fault->frame->page.mark % GUESSES, EARNED_BY_USE);
    follow_stream(fault);
}

/* The home of the page that is `distance` pages from the faulting one; 0 if it is not on disk. */
static uint32_t home_near(const struct fault *fault, int distance)
{
    vaddr address = fault->pte.address + (uint32_t)distance * PAGE_SIZE;
    if (pte_state(fault->pte) == PAGE_SWAPPED) {
        struct pte pte = pte_find(fault->space->directory, min(address, USER_TOP - 1));
        return address < USER_TOP && pte_state(pte) == PAGE_SWAPPED ? pte_number(pte) : 0;
    }
    const struct region *region = fault->region;
    if (!fault->object || (region && (address < region->start || address >= region->end)))
        return 0;
    return object_home(fault->object, fault->index + (uint32_t)distance);
}

/* Adds a page to the plan, if one disk command can cover it. The pages between are read too. */
static void consider(struct plan *plan, int distance, unsigned guess)
{
    uint32_t home = home_near(plan->fault, distance);
    if (!home || !home_place(home))
        return;
    int on_disk = (int)(home_place(home) - plan->place);
    int lowest = on_disk < plan->lowest ? on_disk : plan->lowest;
    int highest = on_disk > plan->highest ? on_disk : plan->highest;
    if ((uint32_t)(highest - lowest) >= home_longest_run(plan->home) || home_find_frame(home))
        return;
    plan->lowest = lowest;
    plan->highest = highest;
    plan->fault->space->credit[guess] -= PAGE_COST;
    plan->pages[plan->count++] = (struct guessed_page){home, (int8_t)distance, (uint8_t)guess};
    if ((uint32_t)(highest - lowest) <= plan->count + plan->count / PAGES_FOR_A_GAP)
        plan->dense = plan->count;
}

/*
 * Considers pages ever further from the fault, in `direction`, or on both sides if that is 0. The
 * more credit the guess has, the further it looks.
 */
static void try_guess(struct plan *plan, unsigned guess, int direction)
{
    struct space *space = plan->fault->space;
    if (space->credit[guess] < PAGE_COST)
        earn(space, guess, EARNED_BY_FAULT);
    int reach = (int)min(space->credit[guess] / PAGE_COST * LONGEST_STRIDE, FURTHEST);
    for (int step = 1; step <= reach; step++) {
        if (plan->count == plan->most || space->credit[guess] < PAGE_COST)
            return;
        int both_ways = step % 2 ? (step + 1) / 2 : -step / 2;
        consider(plan, direction ? direction * step : both_ways, guess);
    }
}

/* Plans which other pages to read with the one at `home`, and charges each guess for its pages. */
static void choose(const struct fault *fault, uint32_t home, struct plan *plan)
{
    plan->fault = fault;
    plan->home = home;
    plan->place = home_place(home);
    plan->count = plan->dense = plan->lowest = plan->highest = 0;
    plan->most = min(min(prepage_limit(fault), options.frames / 4), home_longest_run(home) - 1);
    enum advice advice = fault->region ? fault->region->advice : ADVICE_NONE;
    if (!plan->place || (advice == ADVICE_RANDOM && !fault->ahead))
        return;
    unsigned disk = home_is_file(home) ? GUESSES_FOR_A_DISK : 0;
    bool promised = fault->ahead || advice == ADVICE_SEQUENTIAL;
    int direction = promised ? 1 : follow_stream(fault);
    if (direction) {
        earn(fault->space, disk + AHEAD, promised ? MOST_CREDIT : EARNED_BY_STREAM);
        try_guess(plan, disk + AHEAD, direction);
        if (!promised)
            try_guess(plan, disk + BEHIND, -direction);
    } else {
        try_guess(plan, disk + AROUND, 0);
    }
    while (!fault->ahead && plan->count > plan->dense) /* pages asked for are worth their gaps */
        earn(fault->space, plan->pages[--plan->count].guess, PAGE_COST);
}

/* Puts a page that no fault is waiting for on the free list, or throws it away. */
static void put_on_free_list(const struct page_read *page, bool was_read)
{
    struct frame *frame = frame_at(to_physical(page->to));
    if (!was_read) {
        buffer_discard(frame);
        return;
    }
    frame->prepaged = true;
    count(current, prepaged, 1);
    buffer_put(frame);
    buffer_frames_changed();
}

enum outcome prepage_fetch(struct fault *fault)
{
    uint32_t home = fetch_home(fault);
    struct plan plan;
    choose(fault, home, &plan);
    if (!plan.count)
        return fetch_page(fault);
    uint32_t frames = reclaim_frames(fault->space, 1 + plan.count);
    if (!frames)
        return FAILED;
    if (fetch_home(fault) != home || home_find_frame(home))
        return TRY_AGAIN;

    struct frame *frame = fetch_take_frame(home);
    struct page_read pages[RUN_MAX];
    uint32_t count = 0;
    pages[count++] = (struct page_read){home, frame_contents(frame)};
    for (struct guessed_page *page = plan.pages; page < plan.pages + plan.count; page++) {
        /* During the sleep, a page may have moved or been read by another process. */
        if (count < frames && home_near(fault, page->distance) == page->home &&
            !home_find_frame(page->home)) {
            struct frame *extra = fetch_take_frame(page->home);
            extra->page.mark = page->guess; /* for prepage_note_used() */
            pages[count++] = (struct page_read){page->home, frame_contents(extra)};
        }
    }
    bool done = home_read(fault->object, pages, count) == READ_OK;
    for (uint32_t i = 1; i < count; i++)
        put_on_free_list(&pages[i], done);
    bool moved = fetch_home(fault) != home;
    if (done && !moved) {
        fault->frame = frame;
        return SERVED;
    }
    buffer_discard(frame);
    return moved ? TRY_AGAIN : fetch_page(fault); /* the bad sector may be in another page */
}
