#include "mm/paging.h"

#include "kernel/base/panic.h"
#include "kernel/sched/upcalls.h"
#include "kernel/storage/disk.h"
#include "mm/configure.h"
#include "mm/core/heap.h"
#include "mm/core/home.h"
#include "mm/core/swap.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/load/load.h"
#include "mm/load/working_set.h"
#include "mm/resident/replacement.h"
#include "mm/resident/sets.h"
#include "mm/watch/audit.h"
#include "mm/watch/observe.h"
#include "mm/watch/watch.h"

uint32_t paging_overhead_bytes;

static uint32_t empty_at_start, heap_at_start;

void paging_init(const struct boot_info *boot)
{
    frames_init(boot);
    heap_init();
    homes_init();
}

bool paging_start(struct message *why)
{
    audit_init();
    empty_at_start = frames_in[FRAME_EMPTY];
    heap_at_start = heap_in_use();
    sets_adjust(&options);
    if (!configure_pools(&options, why))
        return false;
    paging_overhead_bytes = frame_table_size * sizeof(struct frame) + heap_in_use();
    observe_configure();
    return machine_tlb_configure(&options, why);
}

void paging_switch_to(struct task *next)
{
    debugger_switching(next);
    if (next->space)
        directory_load(next->space->directory);
}

void paging_after_user(nanoseconds stay)
{
    watch_after_user(stay);
    if (watch_keeps_time())
        return;
    /* Convert only the new user time to microseconds, since a 64-bit division is slow. */
    uint32_t uncounted = (uint32_t)current->user_time - current->virtual_time * 1000;
    current->virtual_time += uncounted / 1000;
}

/* This follows every trap, and mostly has nothing to do. */
void paging_before_user(void)
{
    if (frames_in[FRAME_MODIFIED])
        cleaner_run();
    if (current->residency.suspended || current->residency.restoring)
        load_checkpoint();
    watch_before_user();
    if (current->killed_by || watch_keeps_time())
        return;
    struct space *space = current->space;
    if (current->user_time >= space->next_sample)
        working_set_sample(space);
    if (space->set->pool.policy->tick || space->set->pool.policy->trim)
        replacement_charge_time(space);
}

void paging_stop(void)
{
    cleaner_flush();
    disk_drain();
    watch_stop();
    buffer_drain();
}

void paging_check_for_leaks(void)
{
    sets_shutdown();
    disk_drain();
    buffer_drain();
    if (frames_in[FRAME_EMPTY] != empty_at_start || swap_slots_used ||
        heap_in_use() != heap_at_start)
        panic("leak at power-off: %d frames, %u swap slots and %d bytes of kernel memory",
              (int)(empty_at_start - frames_in[FRAME_EMPTY]), swap_slots_used,
              (int)(heap_in_use() - heap_at_start));
}
