/* The test program of the assignment on shared mappings. */
#include "user/lib/check.h"

static const char SEEN[] = "a process sees what another wrote to shared memory";
static const char COPIED[] = "One of them got a page of its own. In a shared region own_copy is "
                             "false, and a page that is in a frame is a FAULT_SOFT.";

static page_words *map_file(const char *name, uint32_t first_page, uint32_t count)
{
    return (page_words *)syscall(SYS_mmap2, 0, count * PAGE_SIZE, PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE, syscall(SYS_open, name, 0), first_page);
}

static void code(void)
{
    page_words *once = map_file("stress", 0, 2);
    page_words *again = map_file("stress", 1, 1);
    stand_aside();
    (void)once[1][0];
    uint32_t before = counted(pages_in);
    for (uint32_t i = 0; i < PAGE_WORDS; i++)
        expect_equal(again[0][i], once[1][i], "a word of a file, through a second mapping",
                     "A region may begin in the middle of its object. Use region_index().");
    expect_equal(counted(pages_in) - before, 0, "pages read for a page that is in memory already",
                 "Ask object_frame() first. A read needs no copy, even in a private region.");
}

static void together(void)
{
    uint32_t count = 8 + below(8);
    page_words *pages = map_shared(count);
    stamp_all(pages, count / 2, 1);
    if (forked()) {
        expect_stamps(pages, count / 2, 1, SEEN, COPIED);
        stamp_all(pages, count, 2);
        exit(0);
    }
    wait_for_child();
    expect_stamps(pages, count, 2, SEEN, COPIED);
}

static void parts(void)
{
    uint32_t count = 8 + below(8);
    page_words *pages = map_shared(count);
    if (forked()) {
        syscall(SYS_munmap, pages, 3 * PAGE_SIZE);
        for (uint32_t page = 3; page < count; page++)
            stamp(pages, page, 1);
        exit(0);
    }
    wait_for_child();
    for (uint32_t page = 0; page < count; page++)
        expect_stamp(pages, page, page >= 3, SEEN,
                     "The child's region began at page 3 of the "
                     "object. Use region_index().");
}

static void swapped(void)
{
    uint32_t count = 30 + below(10);
    page_words *pages = map_shared(count);
    if (forked()) {
        stamp_all(pages, count, 1);
        exit(0);
    }
    wait_for_child();
    expect_stamps(pages, count, 1, SEEN,
                  "The page was in swap. If object_home() gives a slot, the fault is FAULT_SWAP.");
}

/* Reading a file in order makes the kernel read ahead. */
static void ahead(void)
{
    enum { PAGES = 4 };
    stand_aside();
    page_words *pages = map_file("stress", 0, PAGES);
    uint32_t before = counted(soft_faults);
    for (uint32_t page = 0; page < PAGES; page++)
        (void)pages[page][0];
    expect(counted(soft_faults) > before, "a page that was read ahead takes a soft fault",
           "Ask home_find_frame() before the page is read again.", "there was none");
}

static void crowd(void)
{
    enum { PROCESSES = 4 };
    uint32_t count = 30 + below(10);
    page_words *pages = map_shared(count);
    stamp_all(pages, count, 1);
    for (uint32_t process = 0; process < PROCESSES; process++) {
        if (!forked())
            continue;
        for (uint32_t page = 0; page < count; page++)
            pages[page][1 + process] = 1;
        exit(0);
    }
    for (uint32_t process = 0; process < PROCESSES; process++)
        wait_for_child();
    for (uint32_t i = 0; i < count * PROCESSES; i++)
        expect_equal(pages[i / PROCESSES][1 + i % PROCESSES], 1, "a word that a child wrote",
                     COPIED);
}

static void private_file(void)
{
    static const char LEAKED[] = "The write went to the file's own frame. A write to a region that "
                                 "is not shared sets own_copy, and is then a FAULT_COW.";
    page_words *mine = map_file("stress", 0, 2);
    page_words *other = map_file("stress", 0, 2);
    uint32_t first = other[0][0];
    stamp_all(mine, 2, 1); /* one page is in memory, and one may not be */
    if (system_now().frames < 100)
        crowd_out();
    expect_equal(other[0][0], first, "the file's first word, after a private write", LEAKED);
    expect(other[1][0] != pattern(1, 1), "the file is unchanged by a private write", LEAKED,
           "its second page has changed");
    expect_stamps(mine, 2, 1, "a private copy keeps what was written to it",
                  "A page that has_own_copy() stays the process's own, even on a read.");
}

TESTS({"code", code}, {"together", together}, {"parts", parts}, {"swapped", swapped},
      {"ahead", ahead}, {"crowd", crowd}, {"private", private_file})
