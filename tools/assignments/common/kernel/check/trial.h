/*
 * Testing a policy one decision at a time. A trial makes a pool of made-up pages, sets their bits,
 * calls the policy, and looks at what it did. Each trial is set up so that only one idea decides
 * it.
 *
 * Pages are numbered from the hand. During a trial the clocks, the disk and load control are the
 * stand-ins below: the linker sends a policy's call of NAME() to __wrap_NAME().
 */
#pragma once

#include "kernel/check/probe.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/lib/format.h"
#include "mm/core/frame.h"
#include "mm/policy/pool.h"

enum { MOST_PAGES = 40, TRIALS = 120 };

struct trial_page {
    struct frame frame; /* which has the policy's `page`, and U and D as `used` and `dirty` */
    vtime lead;         /* how far its owner's time is ahead of the faulting process's */
    bool refuses_write;
    bool queued, released; /* what the policy did with it */
    struct {
        bool used, dirty;
        uint32_t value;
    } before; /* the call on trial */
};

static struct {
    bool under_way, is_drawn;
    struct pool pool;
    struct policy_settings settings;
    struct trial_page pages[MOST_PAGES];
    uint32_t size;
    vtime now; /* the faulting process's time */
    bool told_overcommitted;
    struct message note; /* more about the trial, for when it fails */
} trial;

#define for_each_trial_page(name) \
    for (struct trial_page *name = trial.pages; name < trial.pages + trial.size; name++)

static inline struct trial_page *trial_page_of(struct page *page)
{
    for_each_trial_page (each)
        if (&each->frame.page == page && !each->released)
            return each;
    panic("a victim must be a page that is in the pool, and %p is not", (void *)page);
}

static inline int number_of(const struct trial_page *page)
{
    return page - trial.pages;
}

/* The pages start unused and clean. The policy's own options keep their usual values. */
static inline void trial_start(const char *policy, const struct policy_settings *settings,
                               uint32_t size, vtime now)
{
    pool_stop(&trial.pool);
    memset(trial.pages, 0, size * sizeof trial.pages[0]);
    trial.under_way = true;
    trial.told_overcommitted = false;
    trial.size = size;
    trial.now = now;
    trial.note.length = trial.note.text[0] = 0;
    struct policy_settings booted = options_for_policy(&options);
    trial.settings = *settings;
    memcpy(trial.settings.declared, booted.declared, sizeof booted.declared);
    if (!pool_start(&trial.pool, policy_find(policy), &trial.settings, size + 1))
        panic("the policy's `start` hook failed");
    for_each_trial_page (page) {
        page->frame.page.id = (page_id)number_of(page);
        pool_admit(&trial.pool, &page->frame.page);
    }
}

static inline void trial_remember(void)
{
    for_each_trial_page (page) {
        page->before.used = page->frame.used;
        page->before.dirty = page->frame.dirty;
        page->before.value = page->frame.page.value;
    }
}

/* Asks for a victim, and takes it out of the pool as the kernel would. */
static inline struct trial_page *trial_victim(void)
{
    trial_remember();
    struct trial_page *victim = trial_page_of(pool_victim(&trial.pool));
    pool_remove(&trial.pool, &victim->frame.page);
    return victim;
}

static inline void trial_describe(void)
{
    const struct policy *policy = trial.pool.policy;
    say(". %s%sThe pages were, from the hand on (number:UD%s):", trial.note.text,
        trial.is_drawn ? "This trial was drawn from the seed. " : "",
        policy->value_name ? "/stamp" : "");
    for_each_trial_page (page) {
        say(" %d:%d%d", number_of(page), page->before.used, page->before.dirty);
        if (policy->value_name)
            say("/%u", page->before.value);
    }
}

/* As expect(), and it also shows the pool. */
#define trial_expect(holds, expected, cause, ...) \
    expect_and(trial_describe(), holds, expected, cause, __VA_ARGS__)

/*
 * Runs `one` on pools of many sizes, the smallest first. The first round is the same for every
 * seed, so that no usual mistake can be lucky.
 */
static inline void trials(void (*one)(uint32_t size))
{
    const uint32_t seeds[] = {1, dice};
    for (size_t round = 0; round < COUNT_OF(seeds); round++) {
        dice = seeds[round];
        trial.is_drawn = round > 0;
        for (uint32_t count = 0; count < TRIALS; count++)
            one(count < TRIALS - 20 ? 3 + count / 20 : MOST_PAGES);
    }
    pool_stop(&trial.pool);
    trial.under_way = false;
}

/* NAME_probe() is then a test for PROBES, which runs one_NAME() in every trial. */
#define TRIALS_OF(name)            \
    static void name##_probe(void) \
    {                              \
        trials(one_##name);        \
    }

#define STAND_IN(type, name, parameters)                   \
    type real_##name parameters __asm__("__real_" #name);  \
    type trial_##name parameters __asm__("__wrap_" #name); \
    type trial_##name parameters

STAND_IN(vtime, faulting_time, (void))
{
    return trial.under_way ? trial.now : real_faulting_time();
}

STAND_IN(vtime, page_owner_time, (struct page * page))
{
    return trial.under_way ? trial.now + container_of(page, struct trial_page, frame.page)->lead
                           : real_page_owner_time(page);
}

/* The page stays dirty, since no write can finish while a policy runs. */
STAND_IN(bool, page_queue_write, (struct page * page))
{
    if (!trial.under_way)
        return real_page_queue_write(page);
    struct trial_page *own = trial_page_of(page);
    return own->queued = !own->refuses_write;
}

STAND_IN(void, page_release, (struct pool * pool, struct page *page))
{
    if (trial.under_way) {
        trial_page_of(page)->released = true;
        pool_remove(pool, page);
    } else {
        real_page_release(pool, page);
    }
}

STAND_IN(void, memory_overcommitted, (void))
{
    if (trial.under_way)
        trial.told_overcommitted = true;
    else
        real_memory_overcommitted();
}
