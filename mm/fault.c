/*
 * The page-fault handler.
 *
 * A program has touched a page that the MMU will not let it reach. Usually the page is simply not
 * in memory. The handler finds it a frame, evicting another page if need be, fills the frame, and
 * corrects the page table. The processor then runs the instruction again, and the program cannot
 * tell that anything happened.
 *
 * fault_serve(), at the end, has the steps. On a first reading, pass over the calls with "watch" in
 * their names, which only observe, and those with "shared", which are for mapped files.
 */
#include "mm/fault.h"

#include "mm/core/owner.h"
#include "mm/fetch/fetch.h"
#include "mm/fetch/prepage.h"
#include "mm/io/buffer.h"
#include "mm/load/load.h"
#include "mm/resident/oom.h"
#include "mm/resident/progress.h"
#include "mm/resident/reclaim.h"
#include "mm/resident/resident.h"
#include "mm/resident/shrink.h"
#include "mm/space/cow.h"
#include "mm/space/lock.h"
#include "mm/space/segv.h"
#include "mm/space/shared.h"
#include "mm/watch/watch.h"

/* Finds the page's region, page-table entry and id. Returns whether the access is allowed. */
static bool look_up(struct fault *fault)
{
    if (fault_is_file_access(fault))
        return true;
    fault->region = region_find(&fault->space->regions, fault->address);
    if (segv_forbidden(fault))
        return false;
    fault->pte = pte_find(fault->space->directory, fault->address);
    fault->id = space_page_id(fault->space, fault->address);
    if (fault->region->object)
        shared_look_up(fault);
    return true;
}

/* Finds where the page is now, and sets fault->frame if it is in memory. */
static enum fault_kind classify(struct fault *fault)
{
    enum pte_state state = pte_state(fault->pte);
    if (pte_has_frame(fault->pte)) {
        fault->frame = pte_frame(fault->pte);
        if (fault->write && !frame_may_be_written(fault->frame, fault->region))
            return FAULT_COW;
        if (state == PAGE_PRESENT) /* read-only since a fork, but no longer shared */
            return fault->region->shared ? FAULT_NONE : FAULT_COW;
        return state == PAGE_HIDDEN ? FAULT_NONE : FAULT_SOFT;
    }
    if (state == PAGE_SWAPPED) {
        fault->frame = home_find_frame(pte_number(fault->pte));
        return fault->frame ? FAULT_SOFT : FAULT_SWAP;
    }
    fault->frame = NULL;
    return fault->object ? shared_classify(fault) : FAULT_ZERO;
}

/* Whether an access adds a page to the resident set. A page fetched ahead has had no access. */
static bool is_a_miss(const struct fault *fault)
{
    if (!fault->frame || !frame_is_resident(fault->frame))
        return !fault->ahead;
    return fault->kind == FAULT_COW && frame_is_shared(fault->frame);
}

static enum outcome zero_fill(struct fault *fault)
{
    if (!reclaim_frames(fault->space, 1))
        return FAILED;
    if (fault->object && (shared_classify(fault) != FAULT_ZERO || !shared_make_entry(fault)))
        return TRY_AGAIN; /* the page was filled, or the file truncated, during that sleep */
    fault->frame = buffer_take();
    page_zero(frame_contents(fault->frame));
    return SERVED;
}

static enum outcome take_back(struct fault *fault)
{
    if (fault->frame->state == FRAME_LOADING) /* another fault is reading it */
        return buffer_wait() ? TRY_AGAIN : FAILED;
    if (shrink_is_under_way()) { /* frames= has been lowered */
        shrink_to_budget(fault->space);
        return current->killed_by ? FAILED : TRY_AGAIN;
    }
    if (fault->frame->prepaged)
        prepage_note_used(fault);
    return SERVED;
}

/* Gets the page into a frame, as its kind of fault requires, and sets fault->frame. May sleep. */
static enum outcome get_frame(struct fault *fault)
{
    switch (fault->kind) {
    case FAULT_ZERO:
        return zero_fill(fault);
    case FAULT_FILE:
    case FAULT_SWAP:
        if (fault->kind == FAULT_FILE && shared_is_program_data(fault))
            return shared_fetch_program_data(fault);
        return prepage_limit(fault) ? prepage_fetch(fault) : fetch_page(fault);
    case FAULT_SOFT:
        return take_back(fault);
    case FAULT_COW:
        return cow_unshare(fault);
    case FAULT_SEGV:
        return FAILED;
    default:
        return SERVED;
    }
}

/* Makes the page table, if this is the first page in its 4 MiB. Returns false if out of memory. */
static bool make_entry(struct fault *fault)
{
    if (fault_is_file_access(fault))
        return shared_make_entry(fault);
    if (!fault->pte.word)
        fault->pte = pte_create(fault->space->directory, fault->address);
    return fault->pte.word && (!fault->object || shared_make_entry(fault));
}

/* Gets the page into a frame, and points its entry there, still not present. May sleep. */
static enum outcome get_page(struct fault *fault)
{
    if (!make_entry(fault))
        return oom_wait_for_kernel_memory() ? TRY_AGAIN : FAILED;
    enum outcome outcome = get_frame(fault);
    if (outcome != SERVED || pte_has_frame(fault->pte))
        return outcome;
    if (fault->object)
        shared_settle(fault);
    if (fault_is_file_access(fault) || mapping_add(fault->frame, fault->space, fault->pte))
        return SERVED;
    return oom_wait_for_kernel_memory() ? TRY_AGAIN : FAILED;
}

/* Hands the page to the replacement policy, and makes its entry present. */
static void install(struct fault *fault)
{
    struct frame *frame = fault->frame;
    if (fault_is_file_access(fault)) {
        shared_install_unmapped(fault);
        return;
    }
    if (frame_is_resident(frame)) {
        resident_note_hit(frame);
    } else {
        resident_claim(fault->space, fault->pte, fault->id);
        buffer_frames_changed();
    }
    space_count_rss(fault->space, fault->pte, true);
    mapping_show(fault->pte, frame_may_be_written(frame, fault->region) && !fault->map_read_only);
    load_note_fault(fault->pte, fault->trap && fault->kind != FAULT_NONE);
    if (frame->object)
        shared_limit_aliases(fault);
}

static void count_fault(const struct fault *fault)
{
    if (fault->ahead || fault->kind == FAULT_NONE)
        return;
    count(current, faults, 1);
    count(current, zero_faults, fault->kind == FAULT_ZERO);
    count(current, file_faults, fault->kind == FAULT_FILE);
    count(current, swap_faults, fault->kind == FAULT_SWAP);
    count(current, soft_faults, fault->kind == FAULT_SOFT);
    count(current, cow_faults, fault->kind == FAULT_COW);
    count(current, compressed_faults, fault->kind == FAULT_SWAP && fault->was_compressed);
}

IN_REGISTER bool fault_serve(struct fault *fault)
{
    /* 1. Is the access allowed? If so, guard against its instruction faulting for ever. */
    bool allowed = look_up(fault);
    if (allowed && !(progress_begin(fault) && watch_reference(fault)))
        return false;

    /* 2. Where is the page? */
    fault->kind = allowed ? classify(fault) : FAULT_SEGV;
    WATCH_FAULT_BEGIN(fault); /* gdb's `vm break` stops here */
    if (!allowed)
        return false;

    /* 3. If the resident set is full, the policy picks a victim. */
    if (is_a_miss(fault) && resident_make_room(fault->space, fault->id))
        fault->kind = classify(fault);

    /* 4. Get a frame and fill it. Others run while this sleeps, and may move the page. */
    enum outcome outcome;
    while ((outcome = get_page(fault)) == TRY_AGAIN)
        fault->kind = classify(fault);
    if (outcome == FAILED)
        return false;

    /* 5. Map it. The processor will run the instruction again. */
    install(fault);
    count_fault(fault);
    progress_end(fault);
    WATCH_FAULT_END(fault); /* gdb's `vm watch` stops here: the page has arrived */
    map_lock_after_fault(fault);
    return true;
}
