/*
 * The PFF assignment's trials. Each step's faults are timed so that a slip in another step's idea
 * makes no difference to them.
 */
#include "kernel/check/trial.h"

#define ONE ((uint64_t)1 << 48)

enum { GROW = 10, SHRINK = 100, NEVER = 1000000 };

static struct policy_settings settings;

static void start(uint32_t size, uint32_t alpha, vtime shrink)
{
    settings = (struct policy_settings){.pff_grow = GROW, .pff_shrink = shrink, .pff_alpha = alpha};
    trial_start("pff", &settings, size, 0);
    message_add(&trial.note, "pff-alpha=%u pff-grow=%u pff-shrink=%u, with faults at:", alpha, GROW,
                shrink);
}

/* Returns how many pages the policy released. */
static uint32_t fault_at(vtime now)
{
    uint32_t before = trial.pool.size;
    trial.now = now;
    message_add(&trial.note, " %u; ", now);
    trial_remember();
    pool_miss(&trial.pool, MOST_PAGES);
    return before - trial.pool.size;
}

static void use_some(void)
{
    uint32_t odds = below(2) ? 2 : trial.size;
    for_each_trial_page (page)
        page->frame.used = below(odds) != 0;
}

static void expect_all_unused(const char *expected, const char *cause)
{
    for_each_trial_page (page)
        trial_expect(page->released || !page->frame.used, expected, cause, "page %d still has U=1",
                     number_of(page));
}

static void one_grow(uint32_t size)
{
    static const char RULE[] = "a fault sooner than pff-grow= releases no page, and any other one";
    start(size, 100, NEVER);
    for (uint32_t count = 0; count < 2; count++) {
        vtime interval = below(4) ? GROW - 2 + below(5) : 0;
        use_some();
        uint32_t released = fault_at(trial.now + interval);
        trial_expect(released == (interval >= GROW), RULE,
                     count
                         ? "Remember the time of each fault. An interval is at least 1."
                         : "The pool grows only if the rate is above `upper`, and not equal to it.",
                     "%u went", released);
        expect_all_unused(
            "after a fault every U is clear",
            "Clear every U at the end of pff_miss(), or at the next fault it will not "
            "mean \"used since the last\".");
    }
}

/* If it does not, `grow` has taken its points for that, and each interval here runs from time 0. */
static bool keeps_time(void)
{
    start(3, 100, NEVER);
    fault_at(2 * GROW);
    return fault_at(2 * GROW + 1) == 0;
}

static void one_rate(uint32_t size)
{
    bool from_last = keeps_time();
    uint32_t alpha = 20 + 10 * below(7);
    uint64_t rate = 0;
    start(size, alpha, NEVER);
    for (uint32_t count = 0; count < 8 && trial.pool.size > 0; count++) {
        vtime interval = below(3) ? GROW + below(3 * GROW) : 1 + below(GROW);
        rate = (alpha * (ONE / interval) + (100 - alpha) * rate) / 100;
        uint32_t released = fault_at((from_last ? trial.now : 0) + interval);
        bool is_close = rate > ONE / GROW / 100 * 99 && rate < ONE / GROW / 100 * 101;
        trial_expect(is_close || released == (rate <= ONE / GROW),
                     "no page goes while the rate is above `upper`, and else one does",
                     "The new rate is alpha percent of ONE / interval, plus the rest of the old "
                     "rate. One long interval must not outweigh a run of short ones. (The rule "
                     "with one threshold and no memory is not the one wanted.)",
                     "%u went at the last fault, where the rate is %u%% of `upper`", released,
                     (uint32_t)(rate * 100 / (ONE / GROW)));
    }
}

static void one_shrink(uint32_t size)
{
    start(below(8) ? size : below(3), 100, SHRINK);
    use_some();
    uint32_t released = fault_at(SHRINK + 1 + below(SHRINK));
    uint32_t unused = 0;
    for_each_trial_page (page) {
        unused += !page->before.used;
        trial_expect(page->before.used || page->released, "every page with U clear goes",
                     "Below `lower`, call shrink(), and do not clear U before it has looked.",
                     "page %d stayed", number_of(page));
    }
    uint32_t wanted = min(max(unused, 2U), trial.size);
    trial_expect(released == wanted, "the unused pages go, and two at least if there are two",
                 released < wanted ? "At least two pages must go, or the page that is coming would "
                                     "undo the shrinking. Make up the number with replace_own()."
                                   : "Pages that were used since the last fault stay. Do not clear "
                                     "U before shrink() has looked at it.",
                 "%u went, and %u should have", released, wanted);
}

static void one_full(uint32_t size)
{
    start(size, 100, SHRINK);
    message_add(&trial.note, " none. ");
    struct trial_page *unused = &trial.pages[below(size)];
    for_each_trial_page (page)
        page->frame.used = page != unused;
    struct trial_page *victim = trial_victim();
    trial_expect(victim == unused && trial.pool.size == size - 1,
                 "the page that replace_own() names is the victim, and no other goes",
                 "pff_victim() only names the page. The kernel removes it.",
                 "the victim is page %d, and %u pages are left", number_of(victim),
                 trial.pool.size);
    expect(trial.told_overcommitted,
           "load control hears that a process could not have another frame",
           "pff_victim() must call memory_overcommitted().", "it heard nothing");
}

TRIALS_OF(grow)
TRIALS_OF(rate)
TRIALS_OF(shrink)
TRIALS_OF(full)

PROBES({"grow", grow_probe}, {"rate", rate_probe}, {"shrink", shrink_probe}, {"tells", full_probe})
