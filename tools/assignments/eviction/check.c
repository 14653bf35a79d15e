/* The eviction assignment's test program. */
#include "user/lib/check.h"

static const char KEEPS[] = "a page comes back from swap as it was";
static const char NO_SLOT[] =
    "The page's entry was not told its slot. After mapping_remove() it is "
    "PAGE_DROPPED, which means zeros: make it PAGE_SWAPPED.";

static void returns(void)
{
    uint32_t count = 30 + below(20);
    page_words *pages = map_pages(count);
    for (uint32_t version = 1; version <= 2; version++) {
        stamp_all(pages, count, version);
        expect_stamps(pages, count, version, KEEPS, NO_SLOT);
        expect_stamps(pages, count, version, KEEPS, NO_SLOT);
    }
}

/* Reading the first pages in order makes the kernel read ahead, further than we go. */
static void ahead(void)
{
    stand_aside();
    uint32_t count = 40 + below(20);
    page_words *pages = map_pages(count);
    stamp_all(pages, count, 1);
    crowd_out();
    expect_stamps(pages, 10, 1, KEEPS, NO_SLOT);
    crowd_out();
    crowd_out();
    expect_stamps(pages, count, 1, KEEPS, NO_SLOT);
}

static void both(void)
{
    static const char EACH[] = "The frame had two mappings, and both must be given the slot.";
    uint32_t count = 4 + below(4);
    page_words *pages = map_pages(count);
    stamp_all(pages, count, 1);
    if (forked()) {
        crowd_out();
        expect_stamps(pages, count, 1, KEEPS, EACH);
        exit(0);
    }
    wait_for_child();
    expect_stamps(pages, count, 1, KEEPS, EACH);
}

static void object(void)
{
    static const char SHARED[] = "The entries of an object's page must not be given the slot, or "
                                 "each process gets a copy of its own. Tell only the object.";
    uint32_t count = 4 + below(4);
    page_words *pages = map_shared(count);
    stamp_all(pages, count, 1);
    if (forked()) {
        crowd_out();
        expect_stamps(pages, count, 1, KEEPS, SHARED);
        stamp_all(pages, count, 2);
        crowd_out();
        exit(0);
    }
    wait_for_child();
    expect_stamps(pages, count, 2, "the parent sees what its child wrote to shared memory", SHARED);
}

TESTS({"returns", returns}, {"ahead", ahead}, {"both", both}, {"object", object})
