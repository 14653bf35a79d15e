#include "mm/watch/observe.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/core/owner.h"
#include "mm/policy/pool.h"
#include "mm/resident/resident.h"
#include "mm/watch/open_pages.h"
#include "mm/watch/trace.h"
#include "mm/watch/trap_cost.h"

bool observing;

void observe_close_page(struct pte pte)
{
    if (observe_is_open(pte))
        mapping_hide(pte, PAGE_HIDDEN);
}

void observe_set(bool on)
{
    if (on == observing)
        return;
    observing = on;
    observe_close_all();
}

void observe_close_all(void)
{
    for_each_space (space) {
        space->open_count = 0;
        for_each_pte (pte, space->directory, 0, USER_TOP)
            observe_close_page(pte);
    }
}

void observe_close(struct space *space)
{
    while (space->open_count)
        observe_close_page(pte_find(space->directory, space->open[--space->open_count]));
}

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

/* A new instruction closes all but the page that it is running from. */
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
    if (!fault->trap)
        observe_close(fault->space);
    else if (current->space->attempt.traps == 1)
        begin_instruction(fault->space, page_down(fault->trap->eip));
    if (pte_noted(fault->pte, NOTE_LOCKED))
        return;
    fault->space->last_referenced = fault->pte.address;
    trace_reference(fault->id, fault->write);
}

/* Whether the access would not have trapped, if references were not being watched. */
static bool is_no_real_fault(const struct fault *fault)
{
    if (fault->kind == FAULT_COW) /* the page was open, but only for reading */
        return pte_state(fault->pte) == PAGE_PRESENT &&
               frame_may_be_written(fault->frame, fault->region);
    /* The process has the page already, at another address. */
    return fault->kind == FAULT_SOFT && frame_is_resident(fault->frame) &&
           fault->frame->mapping.space == fault->space;
}

void observe_begin(struct fault *fault)
{
    if (is_no_real_fault(fault))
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
        trap_cost_restore();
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

/* While every reference is watched, the pages that are not hidden are the instruction's own. */
bool page_is_needed(struct page *page)
{
    for_each_mapping (mapping, frame_of(page))
        if (observing && mapping->space == current->space && mapping->address &&
            pte_state(mapping_pte(mapping)) == PAGE_PRESENT)
            return true;
    return false;
}
