#include "mm/watch/watch.h"

#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"
#include "mm/load/upcalls.h"
#include "mm/space/upcalls.h"
#include "mm/watch/audit.h"
#include "mm/watch/observe.h"
#include "mm/watch/open_pages.h"
#include "mm/watch/profile.h"
#include "mm/watch/viewer.h"

bool watch_reference(struct fault *fault)
{
    if (machine_tlb)
        machine_tlb_trap(fault);
    if (!observing)
        return true;
    if (!fault->ahead)
        observe_reference(fault);
    return !fault->ahead;
}

void watch_fault_begin(struct fault *fault)
{
    if (observing)
        observe_begin(fault);
    if (PROFILE_SEES_FAULTS && fault->kind != FAULT_NONE)
        profile_fault_begin(fault);
    if (viewer_follows_faults && !fault_is_file_access(fault))
        viewer_fault(fault);
}

unsigned watch_fault_end(struct fault *fault)
{
    if (machine_tlb && !fault_is_file_access(fault))
        machine_tlb_refill(fault);
    if (options.check)
        audit_now_and_then();
    if (observing && !fault_is_file_access(fault))
        observe_end(fault);
    if (PROFILE_SEES_FAULTS)
        profile_fault_end(fault);
    if (fault->kind == FAULT_NONE || fault_is_file_access(fault))
        return NO_MARK;
    return watch_page_arrived(fault->space, fault->pte.address);
}

unsigned watch_page_arrived(const struct space *space, vaddr address)
{
    if (viewer_follows_faults)
        viewer_page_arrived(space, address);
    return DEBUGGER_MAY_STOP ? debugger_page(space, address, PAGE_ARRIVED) : NO_MARK;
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
    if (options.refs) {
        host_printf("printed ");
        host_string(line.text);
        host_printf("\n");
    } else {
        console_line("%s", line.text);
    }
}
