/* The copy-on-write assignment's test program. */
#include "user/lib/check.h"

static const char OWN[] = "each process sees its own writes, and no other's";
static const char INHERITS[] = "the child starts with its parent's data";
static const char NOT_COPIED[] = "The copy must hold all PAGE_SIZE bytes of the original, and the "
                                 "child's entry must name the parent's frame or slot.";

static page_words *pages;
static uint32_t count;

static void fill(uint32_t least)
{
    count = least + below(least / 2);
    pages = map_pages(count);
    stamp_all(pages, count, 1);
}

static void frames(void)
{
    stand_aside();
    uint32_t before = system_now().resident;
    fill(40);
    syscall(SYS_munmap, pages, count * PAGE_SIZE);
    expect_equal(system_now().resident, before, "resident pages, after munmap",
                 "The frames were not given up. Call resident_unmap().");
}

static void slots(void)
{
    stand_aside();
    fill(120);
    sleep_ms(1000); /* for the writes that are under way */
    for (uint32_t page = 0; page < 10; page++)
        (void)pages[page][0]; /* so that the next few are read ahead, into the buffer */
    sleep_ms(1000);
    syscall(SYS_munmap, pages, count * PAGE_SIZE);
    expect_equal(
        system_now().swap_slots_used, 0, "swap slots in use, after munmap",
        "A count was not dropped. Call swap_release(), and then offer the slot's frame, if "
        "it has one, to buffer_forget_if_unwanted().");
}

static void apart(void)
{
    fill(8);
    if (forked()) {
        sleep_ms(100);
        expect_stamps(pages, count, 1, INHERITS, NOT_COPIED);
        stamp_all(pages, count, 3);
        exit(0);
    }
    uint32_t before = counted(cow_faults);
    stamp_all(pages, count / 2, 2);
    expect(counted(cow_faults) - before >= count / 2, "the parent's writes after fork fault",
           "The parent wrote to the shared frames. Its entries must be made read-only too, by "
           "mapping_show(), which also flushes the TLB.",
           "%u faults for %u pages", counted(cow_faults) - before, count / 2);
    wait_for_child();
    for (uint32_t page = 0; page < count; page++)
        expect_stamp(pages, page, page < count / 2 ? 2 : 1, OWN,
                     "The child's write reached the shared frame. Its entry must be read-only.");
}

static void family(void)
{
    fill(8);
    for (uint32_t generation = 1; generation <= 3; generation++) {
        if (!forked()) {
            wait_for_child();
            expect_stamps(pages, count, 1, OWN, NOT_COPIED);
            if (generation > 1)
                exit(0);
            return;
        }
        for (uint32_t page = generation; page < count; page += 2)
            pages[page][1] = generation;
        expect_stamps(pages, count, 1, INHERITS, NOT_COPIED);
    }
    exit(0);
}

static void lazy(void)
{
    fill(100);
    if (forked()) {
        stamp(pages, 0, 2);
        uint32_t before = counted(faults);
        expect_stamps(pages, 1, 2, OWN, NOT_COPIED);
        for (uint32_t page = 1; page < count; page++)
            (void)pages[page][0];
        expect(counted(faults) - before < 5, "the child reads its parent's pages with no faults",
               "A page that is present for the parent must be present for the child, read-only.",
               "it took %u", counted(faults) - before);
        before = counted(cow_copies);
        stamp_all(pages, 11, 2);
        expect_equal(
            counted(cow_copies) - before, 10, "cow_copies, for writes to 10 shared pages",
            "Each write to a shared page takes one copy, by use_copy(), which also counts it.");
        exit(0);
    }
    wait_for_child();
    uint32_t before = counted(cow_copies);
    stamp_all(pages, count, 3);
    expect_equal(counted(cow_copies) - before, 0, "copies made once the child has ended",
                 "The last user of a frame keeps it. Copy only if frame_is_shared().");
}

static void swapped(void)
{
    fill(30);
    crowd_out();
    if (forked()) {
        expect_stamps(pages, count, 1, INHERITS,
                      "An entry that is not present was not shared. It may be PAGE_SWAPPED, or it "
                      "may name a frame in the buffer.");
        exit(0);
    }
    wait_for_child();
    crowd_out();
    expect_stamps(pages, count, 1, OWN, "The child's exit freed the slot: it was never counted.");
}

/* The child is the only one with each page in memory, and its parent has the same page in swap. */
static void kept(void)
{
    fill(8);
    crowd_out();
    if (forked()) {
        stamp_all(pages, count, 2);
        crowd_out();
        expect_stamps(pages, count, 2, OWN, "A frame that gives up its slot owes a write.");
        exit(0);
    }
    wait_for_child();
    expect_stamps(pages, count, 1, OWN, "The child wrote to a frame that was still the slot's.");
}

/* mlock() takes the copies, and then nothing writes to them, so no dirty bit is ever set. */
static void lock_in_child(const char *cause)
{
    if (forked()) {
        syscall(SYS_mlock, pages, count * PAGE_SIZE);
        syscall(SYS_munlock, pages, count * PAGE_SIZE);
        crowd_out();
        expect_stamps(pages, count, 1, INHERITS, cause);
        exit(0);
    }
    wait_for_child();
}

static void unwritten(void)
{
    fill(4);
    lock_in_child("The copy passed for clean, and was thrown away. Set its dirty and owes_write.");
    crowd_out();
    lock_in_child("A frame that gave up its slot passed for clean, and was thrown away. Set its "
                  "dirty and owes_write.");
}

/*
 * The kernel does the writes, so each copy is dirty before anyone else runs. Otherwise one that is
 * not marked dirty, which is another step's mistake, could be evicted and lost here.
 */
static void crowd_once(void)
{
    enum { PROCESSES = 4 };
    fill(12);
    for (uint32_t process = 0; process < PROCESSES; process++) {
        if (!forked())
            continue;
        for (uint32_t touch = 0; touch < 3 * count; touch++)
            syscall(SYS_time, &pages[(touch + below(3)) % count][1]);
        expect_stamps(pages, count, 1, INHERITS,
                      "The frame that was copied held another page by then. Ask still_shared() "
                      "after reclaim_frames() and buffer_take(), and return TRY_AGAIN.");
        exit(0);
    }
    for (uint32_t process = 0; process < PROCESSES; process++)
        wait_for_child();
}

/* This is a race, so it is run several times, and all but the last are the same for every seed. */
static void crowded(void)
{
    enum { FIXED_ROUNDS = 6 };
    uint32_t seed = dice;
    for (uint32_t round = 1; round <= FIXED_ROUNDS + 1; round++) {
        dice = round <= FIXED_ROUNDS ? round : seed;
        crowd_once();
        syscall(SYS_munmap, pages, count * PAGE_SIZE);
    }
}

TESTS({"frames", frames}, {"slots", slots}, {"apart", apart}, {"family", family}, {"lazy", lazy},
      {"swapped", swapped}, {"kept", kept}, {"unwritten", unwritten}, {"crowded", crowded})
