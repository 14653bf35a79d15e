/* Each case makes a number of TLB misses that follows from its argument, ROUNDS. */
#include "cases.h"

enum { PAGES = 8 };

static void read_all(const char *pages)
{
    for (size_t page = 0; page < PAGES; page++)
        peek(pages + page * PAGE);
}

static void hits(void)
{
    char *pages = fill(fresh(PAGES), PAGES, 1);
    for (size_t round = number(2); round > 0; round--)
        read_all(pages);
}

static void one_page(void)
{
    char *page = fresh(1);
    for (size_t round = number(2); round > 0; round--)
        peek(page);
}

/* Half of the pages miss in each round. */
static void protected(void)
{
    char *pages = fill(fresh(PAGES), PAGES, 1);
    for (size_t round = number(2); round > 0; round--) {
        CHECK(mprotect(pages + PAGE, PAGES / 2 * PAGE, PROT_READ) == 0);
        read_all(pages);
    }
}

static void unmapped(void)
{
    char *pages = fill(fresh(PAGES), PAGES, 1);
    for (size_t round = number(2); round > 0; round--) {
        CHECK(madvise(pages + PAGE, PAGES / 2 * PAGE, MADV_DONTNEED) == 0);
        read_all(pages);
    }
}

/* All of them miss after each of the two moves. */
static void moved(void)
{
    char *here = fill(fresh(PAGES), PAGES, 1), *there = fresh(PAGES);
    const int flags = MREMAP_MAYMOVE | MREMAP_FIXED;
    for (size_t round = number(2); round > 0; round--) {
        read_all(mremap(here, PAGES * PAGE, PAGES * PAGE, flags, there));
        read_all(mremap(there, PAGES * PAGE, PAGES * PAGE, flags, here));
    }
    CHECK(holds(here, PAGES, 1));
}

/* Fork takes away the right to write, so each page that is read then misses. A second argument
 * says how many. */
static void forked(void)
{
    char *memory = fill(fresh(PAGES), PAGES, 1);
    size_t pages = number(3);
    for (size_t round = number(2); round > 0; round--) {
        ENDS_BY(0, );
        for (size_t page = 0; page < pages; page++)
            peek(memory + page * PAGE);
    }
}

/* For a TLB that holds fewer than PAGES. */
static void locked(void)
{
    char *pages = fresh(PAGES);
    CHECK(mlock(pages, PAGES * PAGE) == 0);
    for (size_t round = number(2); round > 0; round--)
        read_all(pages);
}

MAIN(CASE(hits), CASE(one_page), CASE(protected), CASE(unmapped), CASE(moved), CASE(locked),
     CASE(forked))
