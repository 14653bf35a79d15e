/* The load-control assignment's test program. */
#include "user/lib/check.h"

static uint32_t working_set(void)
{
    struct process_info info = {0};
    syscall(SYS_process_info, syscall(SYS_getpid) - 1, &info);
    return info.working_set;
}

static uint32_t working_set_after_using(page_words *pages, uint32_t count)
{
    for (uint32_t until = user_time_ms() + 250; user_time_ms() < until;)
        for (uint32_t touch = 0; touch < 200 * count; touch++)
            (void)pages[touch / 200][0];
    return working_set();
}

static void follows(void)
{
    stand_aside();
    uint32_t many = 40 + below(40);
    uint32_t few = 5 + below(10);
    page_words *pages = map_pages(many);
    expect_equal(
        working_set_after_using(pages, many), many, "the working set of a loop",
        "Call mapping_collect_accessed() before you look at NOTE_SEEN, and leave out pages "
        "that have NOTE_LOCKED.");
    expect_equal(working_set_after_using(pages, few), few, "the working set once the loop shrinks",
                 "Clear each NOTE_SEEN, or a page that was used once counts for ever.");
}

/* The pages are used once, and half of them have been evicted when they are counted. */
static void evicted(void)
{
    stand_aside();
    uint32_t count = 40 + below(20);
    page_words *pages = map_pages(count);
    stamp_all(pages, count, 1);
    for (uint32_t pages_counted = count; pages_counted > 0 && user_time_ms() < 300;) {
        pages_counted = working_set();
        expect(pages_counted == 0 || pages_counted >= count,
               "the working set has every page used in the last window, and later none",
               "A page counts whether it is resident or not. Go by NOTE_SEEN, which outlasts "
               "eviction.",
               "it has %u of %u", pages_counted, count);
        for (volatile uint32_t spin = 0; spin < 10000; spin++)
            continue;
    }
}

TESTS({"follows", follows}, {"evicted", evicted})
