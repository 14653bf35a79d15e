/* The copy-on-write assignment's test in the kernel: a fork of one page that is in swap. */
#include "kernel/check/probe.h"

#include "kernel/sched/sched.h"
#include "mm/core/swap.h"
#include "mm/space/fork.h"
#include "mm/space/lifetime.h"
#include "mm/space/mmap.h"

static void slot(void)
{
    skip_shutdown = true;
    struct space *parent = space_create(current);
    map_add_stack(parent);
    struct pte entry = pte_create(parent->directory, USER_TOP - PAGE_SIZE);
    uint32_t number = 1 + below(100);
    swap_share(number);
    pte_set_absent(entry, PAGE_SWAPPED, number);

    struct pte copy = pte_find(space_fork(parent, current)->directory, entry.address);
    expect(pte_state(copy) == PAGE_SWAPPED && pte_number(copy) == number,
           "the child's entry names the parent's slot",
           "An entry that is PAGE_SWAPPED is shared too.", "it does not");
    expect_equal(swap_users(number), 2, "the slot's users",
                 "The child's entry is one more user of the slot: call swap_share().");
}

PROBES({"slot", slot})
