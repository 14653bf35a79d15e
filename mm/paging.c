#include "mm/paging.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/upcalls.h"
#include "kernel/storage/disk.h"
#include "mm/core/heap.h"
#include "mm/core/home.h"
#include "mm/core/swap.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/io/compressor.h"
#include "mm/load/load.h"
#include "mm/load/working_set.h"
#include "mm/resident/progress.h"
#include "mm/resident/reclaim.h"
#include "mm/resident/replacement.h"
#include "mm/resident/sets.h"
#include "mm/watch/audit.h"
#include "mm/watch/debugger.h"
#include "mm/watch/observe.h"
#include "mm/watch/profile.h"
#include "mm/watch/refs_tlb.h"
#include "mm/watch/trace.h"
#include "mm/watch/trap_cost.h"

static uint32_t empty_at_start, heap_at_start, overhead_bytes;

void paging_init(const struct boot_info *boot)
{
    frames_init(boot);
    heap_init();
    homes_init();
}

static bool wants_every_reference(void)
{
    return options.trace || options_policy(&options)->reference ||
           (options.tlb && options.tlb_policy == TLB_LRU);
}

static bool refuse_for_memory(const struct options *wanted, struct message *why)
{
    return refuse(why, "there is too little kernel memory for policy=%s with frames=%u",
                  options_policy(wanted)->name, wanted->frames);
}

static bool start_tlb(const struct options *wanted, struct message *why)
{
    return machine_tlb_configure(wanted) ||
           refuse(why, "there is too little kernel memory for tlb=%u", wanted->tlb);
}

bool paging_start(struct message *why)
{
    audit_init();
    empty_at_start = frames_in[FRAME_EMPTY];
    heap_at_start = heap_in_use();
    sets_adjust(&options);
    if (!sets_rebuild(&options))
        return refuse_for_memory(&options, why);
    overhead_bytes = frame_table_size * sizeof(struct frame) + heap_in_use();
    observe_set(wants_every_reference());
    return start_tlb(&options, why);
}

static bool needs_fresh_pools(const struct options *wanted)
{
    return wanted->policy != options.policy || wanted->frames != options.frames ||
           wanted->scope != options.scope || wanted->quota != options.quota ||
           wanted->seed != options.seed;
}

bool paging_reconfigure(const struct options *wanted, struct message *why)
{
    if (options_policy(wanted)->needs_future && wanted->policy != options.policy)
        return refuse(why, "policy=%s needs the future, and nobody knows that of a running system",
                      options_policy(wanted)->name);
    if (!start_tlb(wanted, why))
        return false;
    if (wanted->frames < options.frames &&
        frames_in[FRAME_COMPRESSED] > wanted->frames / 2 + swap_slots_free())
        return refuse(why, "compressed pages fill %u frames, and swap has no room for them",
                      frames_in[FRAME_COMPRESSED]);
    progress_release_pages();
    sets_adjust(wanted);
    /* The kernel's share must cover the new policy's memory both before and after the change. */
    frames_set_budget(max(options.frames, wanted->frames));
    bool done = !needs_fresh_pools(wanted) || sets_rebuild(wanted);
    if (done)
        options = *wanted;
    sets_adjust(&options);
    frames_set_budget(options.frames);
    if (!done)
        return start_tlb(&options, why) && refuse_for_memory(wanted, why);

    observe_set(wants_every_reference());
    if (!options.buffer)
        buffer_drain();
    compressor_make_room();
    buffer_frames_changed();
    reclaim_excess(current->space); /* there may be fewer frames than before */
    return true;
}

void paging_switch_to(struct task *next)
{
    tell_debugger(switching(next));
    if (next->space)
        directory_load(next->space->directory);
}

void paging_after_user(nanoseconds stay)
{
    if (observing)
        trap_cost_discount(stay);
    if (options.refs) /* there, virtual time counts references */
        return;
    /* Only the new part is divided, since a 64-bit division is slow. */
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
    if (machine_tlb)
        machine_tlb_before_user();
    if (current->killed_by || options.refs) /* under `refs`, time counts references */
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
    audit_now();
    buffer_drain();
}

void paging_check_for_leaks(void)
{
    profile_finish();
    sets_shutdown();
    trace_close_future();
    refs_tlb_close();
    machine_tlb_stop();
    disk_drain();
    buffer_drain();
    if (frames_in[FRAME_EMPTY] != empty_at_start || swap_slots_used ||
        heap_in_use() != heap_at_start)
        panic("leak at power-off: %d frames, %u swap slots and %d bytes of kernel memory",
              (int)(empty_at_start - frames_in[FRAME_EMPTY]), swap_slots_used,
              (int)(heap_in_use() - heap_at_start));
}

uint32_t paging_overhead_bytes(void)
{
    return overhead_bytes;
}
