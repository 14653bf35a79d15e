/* The page-buffer assignment's test program. */
#include "user/lib/check.h"

static const char KEEPS[] = "a page keeps what was last written to it";

static void rewritten(void)
{
    uint32_t count = 40 + below(20);
    page_words *pages = map_pages(count);
    for (uint32_t version = 1; version <= 3; version++) {
        stamp_all(pages, count, version);
        expect_stamps(pages, count, version, KEEPS,
                      "A dirty page was emptied, or put on the free list, without being written.");
    }
}

static void unwanted(void)
{
    stand_aside();
    uint32_t count = 80 + below(40);
    struct system_info before = system_now();
    page_words *pages = map_pages(count);
    stamp_all(pages, count, 1);
    for (uint32_t page = 0; page < 10; page++)
        (void)pages[page][0];
    sleep_ms(1000); /* for the writes that are under way */
    syscall(SYS_munmap, pages, count * PAGE_SIZE);
    struct system_info after = system_now();
    expect(after.modified == 0 && after.clean <= before.clean,
           "after munmap, none of its pages is on the free or the modified list",
           "buffer_forget_if_unwanted() must empty a frame on either list that is not wanted.",
           "%u are modified, and %u clean", after.modified, after.clean);
}

/* Several processes want each page at the same moment, and only the first reads it. Meanwhile
 * another keeps freeing a frame, which wakes those who wait before the read is done. */
static void together(void)
{
    enum { PROCESSES = 3 };
    uint32_t count = 30 + below(10);
    page_words *pages = map_pages(count);
    stand_aside();
    stamp_all(pages, count, 1);
    crowd_out();
    for (int process = 0; process < PROCESSES; process++) {
        if (!forked())
            continue;
        expect_stamps(pages, count, 1, KEEPS,
                      "The frame was mapped while it was still FRAME_LOADING. Wait for it, and "
                      "return TRY_AGAIN: anything may have changed during the sleep.");
        exit(0);
    }
    for (int nap = 0; nap < 200; nap++) {
        page_words *page = map_pages(1);
        (void)page[0][0];
        syscall(SYS_munmap, page, PAGE_SIZE);
        sleep_ms(1);
    }
    for (int process = 0; process < PROCESSES; process++)
        wait_for_child();
}

/* Under lifo each fresh page evicts the one before it, so that comes and goes faster than a write.
 */
static void busy(void)
{
    stand_aside();
    uint32_t count = 300 + below(100);
    page_words *fresh = map_pages(count);
    page_words *page = map_pages(1);
    for (uint32_t i = 0; i < count; i++) {
        (void)fresh[i][0];
        if (i < 40)
            continue;
        expect_stamp(page, 0, i - 40, KEEPS, "A frame that was in_flight was reused.");
        stamp(page, 0, i - 39);
    }
}

TESTS({"busy", busy}, {"rewritten", rewritten}, {"unwanted", unwanted}, {"together", together})
