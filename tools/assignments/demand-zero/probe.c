/* The demand-zero assignment's first tests. They run in the kernel, since no program can run yet.
 */
#include "kernel/check/probe.h"

#include "kernel/sched/sched.h"
#include "mm/space/lifetime.h"
#include "mm/space/mmap.h"
#include "mm/space/segv.h"

enum { REGIONS = 6, EVERY_RIGHT = MAY_READ | MAY_WRITE | MAY_EXECUTE };

static void regions(void)
{
    struct regions list = {.list = LIST_INIT(list.list)};
    struct region *all[REGIONS];
    vaddr end = PAGE_SIZE;
    for (unsigned i = 0; i < REGIONS; i++) {
        vaddr start = end + (i % 2 ? 0 : 1 + below(1000)) * PAGE_SIZE;
        end = start + (1 + below(1000)) * PAGE_SIZE;
        region_add(&list, &(struct region){.start = start, .end = end});
        all[i] = container_of(list.list.prev, struct region, link);
    }
    for (int round = 0; round < 60; round++) {
        unsigned i = below(REGIONS);
        vaddr address = round % 2 ? all[i]->start : all[i]->end - 1;
        expect(region_find(&list, address) == all[i], "a region's first and last bytes are in it",
               "`start` is part of the region, and `end` is not: it may be the next one's start.",
               "0x%08x was not found in 0x%08x .. 0x%08x", address, all[i]->start, all[i]->end);
        address = i % 2 ? all[i]->end : all[i]->start - 1;
        expect(!region_find(&list, address), "an address between regions is in none",
               "`end` is the first byte that is not part of the region.",
               "0x%08x was found, beside 0x%08x .. 0x%08x", address, all[i]->start, all[i]->end);
    }
    for_each_region (region, &list)
        region_remove(&list, region);
}

static void rights(void)
{
    struct region region = {.start = (1 + below(1000)) * PAGE_SIZE};
    region.end = region.start + 2 * PAGE_SIZE;
    struct fault fault = {.address = region.start + PAGE_SIZE};
    expect(segv_forbidden(&fault), "an access outside every region is refused",
           "With no region, return what why_unmapped() says.", "it is allowed");
    fault.region = &region;
    for (; region.rights <= EVERY_RIGHT; region.rights++) {
        fault.write = false;
        expect(!segv_forbidden(&fault) == (region.rights != 0), "any right at all allows a read",
               "The x86 cannot forbid reading a page that may be written or executed.",
               "a read with rights %u is judged wrongly", region.rights);
        fault.write = true;
        expect(!segv_forbidden(&fault) == ((region.rights & MAY_WRITE) != 0),
               "only MAY_WRITE allows a write",
               "Look at fault->write. The rights are a set of bits.",
               "a write with rights %u is judged wrongly", region.rights);
    }
    region.rights = EVERY_RIGHT;
    region.object = object_create(PAGE_SIZE);
    expect(segv_forbidden(&fault), "an access past the end of a mapped file is refused",
           "If the rights allow it and the region has an object, why_no_page() has the last word.",
           "it is allowed");
    expect_equal((uint32_t)segv_signal(&fault), SIGBUS, "the signal for that, SIGBUS",
                 "segv_signal() asks rights_allow(), which must look at the rights alone.");
    object_release(region.object);
}

static void stack(void)
{
    struct space *space = space_create(current);
    expect_equal((uint32_t)map_add_stack(space), 0, "map_add_stack()'s result",
                 "Return what map_add() returns.");
    const struct region *region = region_find(&space->regions, USER_TOP - 1);
    expect(region && region->start == STACK_BOTTOM && region->end == USER_TOP,
           "one region from STACK_BOTTOM to USER_TOP",
           "Reserve all 8 MiB. That costs nothing, since a page gets a frame only when touched.",
           "it is 0x%08x .. 0x%08x", region ? region->start : 0, region ? region->end : 0);
    expect_equal(region->rights & (MAY_READ | MAY_WRITE), MAY_READ | MAY_WRITE,
                 "the stack's rights", "A stack is read and written.");
    space_destroy(space);
}

PROBES({"regions", regions}, {"rights", rights}, {"stack", stack})
