/* The clock assignment's trials. */
#include "kernel/check/trial.h"

static const struct policy_settings SETTINGS = {.load_unused = true};

/* Often all but a few, so that sweeps are long. */
static void use_some(void)
{
    uint32_t odds = below(2) ? 2 : trial.size;
    for_each_trial_page (page)
        page->frame.used = below(odds) != 0;
}

static void expect_victim(const struct trial_page *victim, const struct trial_page *wanted,
                          const char *rule, const char *cause)
{
    trial_expect(victim == wanted, rule, cause, "the victim is page %d, and should be page %d",
                 number_of(victim), number_of(wanted));
}

/* The pages before `end` have lost their U, and the others are as they were. */
static void expect_cleared_up_to(const struct trial_page *end, const struct trial_page *victim,
                                 const char *rule, const char *cause)
{
    for_each_trial_page (page) {
        trial_expect(page == victim || page->frame.used == (page->before.used && page >= end), rule,
                     cause, "page %d was left with U=%d", number_of(page), page->frame.used);
        trial_expect(page->frame.dirty == page->before.dirty, "D is never cleared",
                     "page_dirty() looks at D, and leaves it.", "page %d lost its D",
                     number_of(page));
    }
}

/* The first with U clear, and D too if `clean`; or else the end of the array. */
static struct trial_page *first_unused(bool clean)
{
    for_each_trial_page (page)
        if (!page->before.used && !(clean && page->before.dirty))
            return page;
    return trial.pages + trial.size;
}

static bool is_page(const struct trial_page *page)
{
    return page < trial.pages + trial.size;
}

static void one_sweep(uint32_t size)
{
    trial_start("clock", &SETTINGS, size, 0);
    use_some();
    for_each_trial_page (page)
        page->frame.dirty = below(2);
    struct trial_page *victim = trial_victim();
    struct trial_page *unused = first_unused(false);
    expect_victim(
        victim, is_page(unused) ? unused : trial.pages,
        "the victim is the first page found with U clear",
        size == MOST_PAGES
            ? "A sweep has no fixed length. If every page is used it passes them all."
            : "A page with U set is passed over, and any other is taken. D plays no part.");
    expect_cleared_up_to(unused, victim, "U is cleared on just the pages that the hand passes",
                         "page_test_and_clear_used() clears U. The sweep ends at the victim.");
}

/* Whichever page goes first, with every U clear the next to go are those after it. */
static void expect_hand_past(struct trial_page *victim)
{
    for (uint32_t count = 0; count < 3; count++) {
        pool_admit(&trial.pool, &victim->frame.page);
        for_each_trial_page (page)
            page->frame.used = page->frame.dirty = false;
        struct trial_page *next = trial_victim();
        expect(next == &trial.pages[(uint32_t)(number_of(victim) + 1) % trial.size],
               "when no page is used or dirty, the victim is the page after the last victim",
               "Each sweep must start where the last one stopped, one past its victim.",
               "in a circle of %u, page %d was replaced, and then page %d", trial.size,
               number_of(victim), number_of(next));
        victim = next;
    }
}

static void one_hand(uint32_t size)
{
    trial_start("clock", &SETTINGS, size, 0);
    use_some();
    trial.pages[below(size)].frame.used = false;
    expect_hand_past(trial_victim());
}

static void one_clean(uint32_t size)
{
    trial_start("enhanced-clock", &SETTINGS, size, 0);
    uint32_t odds = below(2) ? 2 : size;
    for_each_trial_page (page)
        page->frame.dirty = below(odds) != 0;
    struct trial_page *victim = trial_victim();
    struct trial_page *clean = first_unused(true);
    expect_victim(victim, is_page(clean) ? clean : trial.pages,
                  "of unused pages the first clean one goes, or else the first",
                  "The dirty bit is ignored, or a lap is not pool->size steps. Lap 1 takes the "
                  "first page with U=0 and D=0, and lap 2 the first with U=0.");
}

static bool prefers_clean(void)
{
    trial_start("enhanced-clock", &SETTINGS, 2, 0);
    trial.pages[0].frame.dirty = true;
    return number_of(trial_victim()) == 1;
}

static void one_enhanced(uint32_t size)
{
    bool with_dirty = prefers_clean(); /* if not, the step before has taken its points for that */
    trial_start("enhanced-clock", &SETTINGS, size, 0);
    use_some();
    for_each_trial_page (page)
        page->frame.dirty = with_dirty && below(3);
    struct trial_page *victim = trial_victim();
    struct trial_page *clean = first_unused(true);
    struct trial_page *unused = first_unused(false);
    if (is_page(clean)) {
        expect_victim(victim, clean, "lap 1 takes the first page with U=0 and D=0",
                      "Lap 1 passes every page that is used or dirty, and is pool->size steps.");
        expect_cleared_up_to(trial.pages, victim, "lap 1 changes no bit",
                             "Lap 1 only looks. If it clears U, a page that is in use loses its "
                             "second chance.");
    } else {
        struct trial_page *wanted = is_page(unused) ? unused : trial.pages;
        for_each_trial_page (page)
            if (!is_page(unused) && !page->before.dirty && wanted->before.dirty)
                wanted = page;
        expect_victim(
            victim, wanted, "lap 2 takes the first page with U=0, or lap 1 runs again",
            "Stallings's two laps are wanted. Lap 1 only looks. Once lap 2 has cleared every U, "
            "both must run again.");
        expect_cleared_up_to(unused, victim, "lap 2 clears U on just the pages that it passes",
                             "Lap 1 only looks, and lap 2 ends at its victim.");
    }
    expect_hand_past(victim);
}

TRIALS_OF(sweep)
TRIALS_OF(hand)
TRIALS_OF(clean)
TRIALS_OF(enhanced)

PROBES({"sweep", sweep_probe}, {"hand", hand_probe}, {"clean", clean_probe},
       {"enhanced", enhanced_probe})
