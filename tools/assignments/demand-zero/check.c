/* The demand-zero assignment's test program. */
#include "user/lib/check.h"

enum { STACK_PAGES = 2048 };

static const char ZEROS[] = "a page that has never been written holds zeros";
static const char NOT_ZEROED[] =
    "The frame still holds its last user's data. Clear all of it, with "
    "page_zero(frame_contents(frame)).";
static const char KEEPS[] = "a page keeps what was written to it";

static void lazy(void)
{
    enum { PAGES = 100000, TOUCHED = 20 };
    stand_aside();
    uint32_t before = counted(zero_faults);
    page_words *pages = map_pages(PAGES);
    for (uint32_t i = 0; i < TOUCHED; i++) {
        uint32_t page = i * (PAGES / TOUCHED) + below(PAGES / TOUCHED);
        expect_stamp(pages, page, 0, ZEROS, NOT_ZEROED);
        stamp(pages, page, 1);
        expect_stamp(pages, page, 1, KEEPS, "Each page needs a frame of its own.");
    }
    expect_equal(counted(zero_faults) - before, TOUCHED, "zero faults, for 20 pages of 100,000",
                 "One fault serves one page. The caller counts it.");
}

static void reused(void)
{
    uint32_t count = 40 + below(20);
    page_words *first = map_pages(count);
    stamp_all(first, count, 1);
    expect_stamps(map_pages(count), count, 0, ZEROS, NOT_ZEROED);
    expect_stamps(first, count, 1, KEEPS, "A frame was zeroed that was not the one just taken.");
}

/* Each call has a page of the stack. Returns how many found theirs unchanged. */
static uint32_t descend(uint32_t depth) /* NOLINT(misc-no-recursion) */
{
    page_words mine;
    mine[0] = depth;
    uint32_t intact = depth > 1 ? descend(depth - 1) : 0;
    return intact + (mine[0] == depth);
}

static void stack(void)
{
    uint32_t depth = 1500 + below(400);
    expect_equal(descend(depth), depth, "calls that kept their page of the stack",
                 "Each page needs a frame of its own.");
    if (forked())
        exit(descend(2 * STACK_PAGES) == 0);
    expect_equal((uint32_t)child_signal(), SIGSEGV, "the signal for a stack overflow, SIGSEGV",
                 "Nothing may be mapped below STACK_BOTTOM.");
}

static void expect_killed(volatile uint32_t *word, bool write, const char *what)
{
    if (forked()) {
        if (write)
            *word = 1;
        else
            (void)*word;
        exit(0);
    }
    int signal = child_signal();
    expect(signal == SIGSEGV, "SIGSEGV",
           "The page is still mapped, or segv_forbidden() allows the access.",
           "%s ended with signal %d", what, signal);
}

static void killed(void)
{
    page_words *pages = map_pages(3);
    syscall(SYS_mprotect, pages, PAGE_SIZE, PROT_READ);
    syscall(SYS_mprotect, pages + 1, PAGE_SIZE, PROT_NONE);
    syscall(SYS_munmap, pages + 2, PAGE_SIZE);
    expect_stamp(pages, 0, 0, ZEROS, NOT_ZEROED);
    expect_killed(pages[0], true, "a write to a read-only page");
    expect_killed(pages[1], false, "a read of a page with no rights");
    expect_killed(pages[2], false, "a read of an unmapped page");
    expect_killed((volatile uint32_t *)0xc0100000, false, "a read of the kernel");
}

/* Dirty pages fill memory, so each fault waits for a write, and the others catch up with it. */
static void race(void)
{
    enum { PAGES = 60, PROCESSES = 4 };
    page_words *pages = map_shared(PAGES);
    for (uint32_t process = 0; process < PROCESSES; process++) {
        if (!forked())
            continue;
        for (uint32_t page = 0; page < PAGES; page++)
            pages[page][process] = 1;
        exit(0);
    }
    for (uint32_t process = 0; process < PROCESSES; process++)
        wait_for_child();
    for (uint32_t i = 0; i < PAGES * PROCESSES; i++)
        expect_equal(pages[i / PROCESSES][i % PROCESSES], 1, "a word that a child wrote",
                     "Two processes gave one page of shared memory a frame each. Look again after "
                     "reclaim_frames(), which may sleep.");
}

static uint32_t move_heap_end(uint32_t end)
{
    return (uint32_t)syscall(SYS_brk, end);
}

static void heap(void)
{
    static const char NOTED[] = "Keep the exact byte in space->heap_end, and return 0.";
    uint32_t start = move_heap_end(0);
    page_words *pages = (page_words *)start;
    uint32_t count = 4 + below(20);
    for (uint32_t end = start + 100; end < start + count * PAGE_SIZE; end += 1500) {
        expect_equal(move_heap_end(end), end, "the heap's end", NOTED);
        for (uint32_t page = 0; page < (end - 1 - start) / PAGE_SIZE; page++)
            expect_stamp(pages, page, 1, "the heap keeps its data as it grows",
                         "map_add() replaces what is there. Add only the new pages.");
        stamp(pages, (end - 1 - start) / PAGE_SIZE, 1);
    }
    expect_equal(move_heap_end(start + PAGE_SIZE + 1), start + PAGE_SIZE + 1, "its end", NOTED);
    expect_stamps(pages, 2, 1, KEEPS, "A page stays as long as one byte of it is in the heap.");
    move_heap_end(start + count * PAGE_SIZE);
    expect_stamp(pages, 2, 0, "a page that left the heap comes back as zeros",
                 "When the heap shrinks, give its pages up with map_remove().");
    expect_killed(pages[count], false, "a read just past the heap");
}

static void limits(void)
{
    uint32_t start = move_heap_end(0);
    expect_equal(move_heap_end(start - PAGE_SIZE), start, "the heap's end, after a refusal",
                 "The heap may not end below heap_start.");
    uint32_t other = start + (4 + below(20)) * PAGE_SIZE;
    syscall(SYS_mmap2, other, PAGE_SIZE, PROT_READ | PROT_WRITE,
            MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    expect_equal(move_heap_end(other + 1), start, "the heap's end, after a refusal",
                 "The heap grew over another region. Ask regions_overlap() first, and change "
                 "heap_end only on success.");
    expect_equal(move_heap_end(other), other, "the heap's end",
                 "It may reach right up to a region.");
}

TESTS({"lazy", lazy}, {"reused", reused}, {"stack", stack}, {"killed", killed}, {"race", race},
      {"heap", heap}, {"limits", limits})
