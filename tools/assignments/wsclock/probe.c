/*
 * The WSClock assignment's trials. Each step's pages are chosen so that a slip in another step's
 * idea makes no difference to them.
 */
#include "kernel/check/trial.h"

enum { WINDOW = 50, NOW = 1000 };

static const struct policy_settings SETTINGS = {.window = WINDOW};

static void set_age(struct trial_page *page, vtime age)
{
    page->frame.page.value = trial.now + page->lead - age;
}

static vtime age_before(const struct trial_page *page)
{
    return page->before.used ? 0 : trial.now + page->lead - page->before.value;
}

/* Every page is young, with a few ties. */
static void start(uint32_t size)
{
    trial_start("wsclock", &SETTINGS, size, NOW);
    message_add(&trial.note, "The time is %u, and the window %u. ", NOW, WINDOW);
    for_each_trial_page (page)
        set_age(page, 5 * below(WINDOW / 5));
}

static void make_old(struct trial_page *page)
{
    set_age(page, WINDOW + 2 + below(100));
}

static void expect_stamps(const struct trial_page *victim)
{
    for_each_trial_page (page)
        trial_expect(page == victim ||
                         (!page->frame.used &&
                          page->frame.page.value == (page->before.used ? NOW : page->before.value)),
                     "after a lap every U is clear, and just the used pages have a new stamp",
                     "The lap looks at every page. A used page is stamped, and its U is cleared.",
                     "page %d was left with U=%d and the stamp %u", number_of(page),
                     page->frame.used, page->frame.page.value);
}

/* Textbooks differ on who goes when no page is old. Either rule will do, if it is kept to. */
static void expect_a_textbooks_choice(const struct trial_page *victim)
{
    static bool took_younger, took_dirty;
    for_each_trial_page (page) {
        took_younger |= age_before(page) > age_before(victim);
        took_dirty |= victim->before.dirty && !page->before.dirty;
    }
    trial_expect(
        !took_younger || !took_dirty,
        "with no old page, always the oldest goes, or (as Tanenbaum has it) always a clean "
        "one if there is one",
        "Keep the page with the greatest age that the lap has seen. Of equals, any will do.",
        "page %d went, and neither rule has been kept", number_of(victim));
}

static void one_oldest(uint32_t size)
{
    trial_start("wsclock", &SETTINGS, 1, NOW);
    expect_equal(trial.pages[0].frame.page.value, NOW, "the stamp of a page that has just come in",
                 "stamp() puts page_owner_time() in page->value.");
    start(size);
    for_each_trial_page (page) {
        page->frame.used = below(3) == 0;
        page->frame.dirty = below(2);
    }
    struct trial_page *victim = trial_victim();
    expect_stamps(victim);
    expect_a_textbooks_choice(victim);
}

static void one_window(uint32_t size)
{
    start(size);
    struct trial_page *old = &trial.pages[below(size)];
    for_each_trial_page (page) {
        if (page < old && below(2))
            set_age(page, WINDOW);
        if (page > old && below(2))
            make_old(page);
        page->frame.used = page > old && below(2);
    }
    set_age(old, WINDOW + 1);
    struct trial_page *victim = trial_victim();
    trial_expect(victim == old, "the victim is the first page that is old and clean",
                 age_before(victim) == WINDOW && victim < old
                     ? "Old means an age of more than the window, and not just equal to it."
                     : "An old clean page is taken at once, even if a later one is older.",
                 "the victim is page %d, and should be page %d", number_of(victim), number_of(old));
    for_each_trial_page (page)
        trial_expect(page->frame.used == page->before.used, "the lap ends at the victim",
                     "An old clean page is taken at once, and the rest of the lap is not made.",
                     "page %d lost its U", number_of(page));
    int under_hand = number_of(trial_page_of(page_under_hand(&trial.pool)));
    trial_expect(under_hand == (number_of(old) + 1) % (int)size, "the hand rests past the victim",
                 "Move the hand with hand_advance(), so that the next lap goes on from here.",
                 "page %d went, and the hand is at page %d", number_of(old), under_hand);
}

static void one_dirty(uint32_t size)
{
    start(size);
    struct trial_page *clean = below(2) ? &trial.pages[1 + below(size - 1)] : NULL;
    for_each_trial_page (page)
        page->frame.dirty = below(2);
    for (uint32_t count = 0; count < 3; count++) {
        struct trial_page *page = &trial.pages[below(size)];
        make_old(page);
        page->frame.dirty = true;
        page->refuses_write = below(4) == 0;
    }
    if (clean) {
        set_age(clean, NOW / 2);
        clean->frame.dirty = false;
    }
    for_each_trial_page (page)
        if (page->refuses_write && page != clean)
            message_add(&trial.note, "page_queue_write() fails for page %d. ", number_of(page));

    struct trial_page *victim = trial_victim();
    bool any_queued = false;
    for_each_trial_page (page) {
        bool due = age_before(page) > WINDOW && page->before.dirty && !page->refuses_write;
        trial_expect(page->queued == due || (due && clean && page > clean),
                     "a write is queued for each old dirty page that the hand passes, and no other",
                     "An old dirty page is not taken like a clean one. Queue its write, and go on.",
                     "page %d's write was%s queued", number_of(page), page->queued ? "" : " not");
        any_queued |= page->queued;
    }
    trial_expect(clean ? victim == clean : victim->queued || !any_queued,
                 "the victim is an old clean page, or failing that one whose write was queued",
                 "Queue its write and go on. page_queue_write() can fail, and then that page does "
                 "not count as queued.",
                 "the victim is page %d", number_of(victim));
}

/* The faulting process has run the longest. The others have slept since they used their pages. */
static void one_owners(uint32_t size)
{
    static const char OWN_TIME[] = "A page ages only while its owner runs. Use page_owner_time(), "
                                   "and not faulting_time().";
    start(size);
    struct trial_page *old = below(2) ? &trial.pages[size - 1] : NULL;
    message_add(&trial.note, "But the owner of every page before the last is at time %u. ",
                NOW / 2);
    for_each_trial_page (page)
        if (page < &trial.pages[size - 1]) {
            page->lead = (vtime)(-NOW / 2);
            set_age(page, below(WINDOW));
        }
    if (old)
        make_old(old);
    struct trial_page *victim = trial_victim();
    trial_expect(!old || victim == old, "the victim is the old page of the process that has run",
                 OWN_TIME, "the victim is page %d", number_of(victim));
    trial_expect(trial.told_overcommitted == !old,
                 "load control is told if no page is old, and only then",
                 "Call memory_overcommitted() if the lap found nothing to take or queue. Ages are "
                 "by page_owner_time(), and not faulting_time().",
                 "it was%s told", trial.told_overcommitted ? "" : " not");

    pool_admit(&trial.pool, &victim->frame.page);
    expect(!victim->lead || victim->frame.page.value != NOW, "a stamp is in the owner's time",
           OWN_TIME, "it is the faulting process's time");
}

/* Whether the hand passes such a page. If it does not, an earlier step has taken points for that.
 */
static bool hand_passes(bool used, vtime age)
{
    start(2);
    trial.pages[0].frame.used = used;
    set_age(&trial.pages[0], age);
    set_age(&trial.pages[1], NOW / 2);
    return number_of(trial_victim()) == 1;
}

static void one_trim(uint32_t size)
{
    bool with_used = hand_passes(true, 2 * WINDOW);
    bool with_borderline = hand_passes(false, WINDOW);
    start(size);
    for_each_trial_page (page) {
        if (below(2))
            make_old(page);
        else if (with_borderline && below(2))
            set_age(page, WINDOW);
        page->frame.used = with_used && below(3) == 0;
        page->frame.dirty = below(2);
    }
    trial_remember();
    trial.pool.policy->trim(&trial.pool);
    for_each_trial_page (page)
        trial_expect(page->released == (age_before(page) > WINDOW),
                     "just the old pages are released",
                     page->before.used ? "A page in use was released. Trimming too must look at U, "
                                         "as time_unused() does."
                                       : "Release each page whose age is more than the window, and "
                                         "not just equal to it, dirty or not.",
                     "page %d was %s", number_of(page), page->released ? "released" : "kept");
}

TRIALS_OF(oldest)
TRIALS_OF(window)
TRIALS_OF(dirty)
TRIALS_OF(owners)
TRIALS_OF(trim)

PROBES({"oldest", oldest_probe}, {"window", window_probe}, {"dirty", dirty_probe},
       {"owners", owners_probe}, {"trim", trim_probe})
