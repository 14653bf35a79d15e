#include "mm/watch/watch.h"

#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"
#include "mm/space/upcalls.h"
#include "mm/watch/audit.h"
#include "mm/watch/observe.h"
#include "mm/watch/open_pages.h"
#include "mm/watch/profile.h"
#include "mm/watch/refs.h"
#include "mm/watch/viewer.h"

/* Under --realtime runs do not repeat anyway, so gdb's marks are skipped unless gdb=on. */
#define DEBUGGER_MAY_STOP (time_repeatable | options.gdb)

bool watch_reference(struct fault *fault)
{
    if (machine_tlb)
        machine_tlb_trap(fault);
    if (!observing)
        return true;
    if (!fault->ahead)
        observe_reference(fault);
    return !fault->ahead || current->residency.restoring;
}

/* gdb and the profiler share one stop of the clock here, and one at the fault's end. */
unsigned watch_fault_begin(struct fault *fault)
{
    if (observing)
        observe_begin(fault);
    if (fault->kind == FAULT_NONE || fault->ahead)
        return FAULT_MARKS;
    if (viewer_follows_faults && !fault_is_file_access(fault))
        viewer_fault(fault);
    if (!(DEBUGGER_MAY_STOP | options.profile))
        return FAULT_MARKS;
    time_stop();
    profile_fault_begin(fault);
    return debugger_next_mark(fault);
}

static unsigned watch_page_arrived(const struct space *space, vaddr address)
{
    if (viewer_follows_faults)
        viewer_page_arrived(space, address);
    return DEBUGGER_MAY_STOP ? debugger_page(space, address, PAGE_ARRIVED) : NO_MARK;
}

unsigned watch_fault_end(struct fault *fault)
{
    static uint32_t misses_before;
    bool has_address = !fault_is_file_access(fault);
    if (fault->ahead)
        watch_entry_mapped(fault->pte);
    else if (machine_tlb && has_address)
        machine_tlb_refill(fault);
    if (options.check)
        audit_now_and_then();
    if (observing && has_address && !fault->ahead)
        observe_end(fault);
    if (fault->kind == FAULT_NONE && (uint32_t)system_counters.tlb_misses == misses_before)
        return NO_MARK;

    time_stop();
    profile_fault_end(fault, (uint32_t)system_counters.tlb_misses - misses_before);
    misses_before = (uint32_t)system_counters.tlb_misses;
    bool arrived = fault->kind != FAULT_NONE && has_address;
    unsigned mark = arrived ? watch_page_arrived(fault->space, fault->pte.address) : NO_MARK;
    time_resume();
    return mark;
}

unsigned watch_page_leaving(const struct space *space, vaddr address)
{
    if (space->open_pages)
        open_pages_leaving(space, address);
    if (viewer_follows_faults)
        viewer_page_leaving(space, address);
    watch_pages_changing(space, address, address + PAGE_SIZE);
    return DEBUGGER_MAY_STOP ? debugger_page(space, address, PAGE_LEAVING) : NO_MARK;
}

void watch_entry_mapped(struct pte pte)
{
    if ((observing || machine_tlb) && pte_state(pte) == PAGE_PRESENT)
        mapping_hide(pte, PAGE_HIDDEN);
}

void watch_pages_changing(const struct space *space, vaddr start, vaddr end)
{
    if (machine_tlb)
        machine_tlb_invalidate(space, start, end);
}

void watch_space_ends(struct space *space)
{
    if (machine_tlb)
        machine_tlb_forget(space);
    heap_free(space->open_pages);
}

void watch_after_user(nanoseconds stay)
{
    if (observing)
        observe_trap(stay);
}

void watch_before_user(void)
{
    if (machine_tlb)
        machine_tlb_before_user();
}

void watch_stop(void)
{
    audit_now();
    refs_end();
    profile_finish();
    machine_tlb_configure(&(struct options){.tlb = 0}, NULL);
}

static bool is_inexact(void)
{
    return options.open && !options.refs && system_counters.observation_traps;
}

void watch_print_summary(void)
{
    if (system_counters.observation_traps)
        console_line("watching   %llu more trap%s, only to see references",
                     PLURAL(system_counters.observation_traps));
    if (is_inexact())
        console_line("inexact    with open=%u, some references were not seen", options.open);
}

void watch_send_report(void)
{
    if (options.refs)
        host_printf(",\"references\":%u", playing.references);
    if (is_inexact())
        host_printf(",\"open\":%u", options.open);
}

/* `faultline refs` shows no console, so there the line goes to the launcher. */
void policy_print(const char *format, ...)
{
    struct message line = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&line, format, arguments);
    va_end(arguments);
    if (line.length && line.text[line.length - 1] == '\n')
        line.text[--line.length] = '\0';
    if (options.refs)
        host_printf("printed \"%s\"\n", line.text);
    else
        console_line("%s", line.text);
}
