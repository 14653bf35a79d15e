#include "mm/watch/observe.h"

#include "kernel/sched/sched.h"
#include "mm/core/owner.h"
#include "mm/resident/resident.h"
#include "mm/watch/open_pages.h"
#include "mm/watch/trace.h"

bool observing;

void observe_close_page(struct pte pte)
{
    if (observe_is_open(pte))
        mapping_hide(pte, PAGE_HIDDEN);
}

void observe_close_all(void)
{
    for_each_space (space) {
        space->open_count = 0;
        for_each_pte (pte, space->directory, 0, USER_TOP)
            observe_close_page(pte);
    }
}

void observe_configure(void)
{
    bool wanted = options.trace || options_policy(&options)->reference ||
                  (options.tlb && options.tlb_policy == TLB_LRU);
    if (wanted != observing)
        observe_close_all();
    observing = wanted;
}

/*
 * ---- The cost of a trap ----
 *
 * Entering and leaving the kernel counts as user time. While observing, there are so many traps
 * that a process's pages would seem much older than they are. So each trap's cost is moved to
 * system time, and moved back if the trap would have happened anyway.
 */

static void move_to_watch_time(int32_t amount)
{
    current->user_time -= amount;
    cpu_use.user -= amount;
    current->system_time += amount;
    current->watch_time += amount;
}

void observe_trap(nanoseconds stay)
{
    static uint32_t trap_cost = UINT32_MAX; /* the least time seen in user mode */
    if (current->discounted) /* the last trap was only for watching, and so was the kernel's work */
        current->watch_time += current->system_time - current->system_time_at_trap;
    /* Ignore the first entry to user mode: it would understate a trap's cost. */
    if (current->user_time > stay || current->watch_time)
        trap_cost = (uint32_t)shorter(trap_cost, stay);
    current->discounted = (uint32_t)shorter(trap_cost, stay);
    move_to_watch_time((int32_t)current->discounted);
    current->system_time_at_trap = current->system_time;
}

static void charge_for_trap(void)
{
    move_to_watch_time(-(int32_t)current->discounted);
    current->discounted = 0;
}

/* ---- The pages of the latest instruction ---- */

/* Records an access that we know the instruction makes, although its page is open. */
static void reference_open_page(struct space *space, vaddr page)
{
    struct pte pte = pte_find(space->directory, page);
    if (!observe_is_open(pte))
        return;
    if (machine_tlb)
        machine_tlb_note_use(space, page);
    if (page == space->last_referenced || pte_noted(pte, NOTE_LOCKED))
        return;
    space->last_referenced = page;
    trace_reference(mapping_page_id(space, pte), false);
    if (observe_is_open(pte))
        resident_note_hit(pte_frame(pte));
}

/* Closes every open page but `code`, the page that the next instruction runs from (0: none). */
static void begin_instruction(struct space *space, vaddr code)
{
    bool code_is_open = false;
    while (space->open_count) {
        vaddr page = space->open[--space->open_count];
        if (page == code)
            code_is_open = true;
        else
            observe_close_page(pte_find(space->directory, page));
    }
    if (code_is_open) {
        space->open[space->open_count++] = code;
        reference_open_page(space, code);
    }
}

void observe_system_call(void)
{
    begin_instruction(current->space, 0);
    charge_for_trap();
}

void observe_reference(struct fault *fault)
{
    if (fault_is_file_access(fault)) {
        fault->space->last_referenced = 0;
        trace_reference(fault->id, fault->write);
        return;
    }
    fault->map_read_only = !fault->write;
    trace_note_mapping(fault);
    if (options.open && !options.refs && open_pages_start(fault->space)) {
        if (!pte_noted(fault->pte, NOTE_LOCKED))
            open_pages_note(fault);
        return;
    }
    if (!fault->trap || current->space->attempt.traps == 1)
        begin_instruction(fault->space, fault->trap ? page_down(fault->trap->eip) : 0);
    if (pte_noted(fault->pte, NOTE_LOCKED))
        return;
    fault->space->last_referenced = fault->pte.address;
    trace_reference(fault->id, fault->write);
}

/* Two kinds of access trap only because references are being watched. They are not faults. */
void observe_begin(struct fault *fault)
{
    bool was_open_for_reading = fault->kind == FAULT_COW && pte_state(fault->pte) == PAGE_PRESENT &&
                                frame_may_be_written(fault->frame, fault->region);
    bool has_it_at_another_address = fault->kind == FAULT_SOFT && frame_is_resident(fault->frame) &&
                                     fault->frame->mapping.space == fault->space;
    if (was_open_for_reading || has_it_at_another_address)
        fault->kind = FAULT_NONE;
}

/*
 * The instruction now restarts, and touches its other pages again. We record those references, so
 * that neither `opt` nor `lru` evicts a page that it is about to use.
 */
void observe_end(struct fault *fault)
{
    struct space *space = fault->space;
    if (fault->kind == FAULT_NONE)
        count(current, observation_traps, 1);
    else
        charge_for_trap();
    if (space->open_pages)
        return;
    bool listed = false;
    for (unsigned i = space->open_count; i-- > 0;) {
        if (space->open[i] == fault->pte.address)
            listed = true;
        else
            reference_open_page(space, space->open[i]);
    }
    if (!listed && space->open_count < OPEN_PAGES)
        space->open[space->open_count++] = fault->pte.address;
}

/* While every reference is watched, only the current instruction's pages are present. */
bool page_is_needed(struct page *page)
{
    for_each_mapping (mapping, frame_of(page))
        if (observing && mapping->space == current->space && mapping->address &&
            pte_state(mapping_pte(mapping)) == PAGE_PRESENT)
            return true;
    return false;
}
