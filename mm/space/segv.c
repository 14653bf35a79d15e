#include "mm/space/segv.h"

#include "kernel/sched/sched.h"
#include "mm/space/mmap.h"

enum { LONGEST_INSTRUCTION = 15 };

enum { SEGV_MAPERR = 1, SEGV_ACCERR = 2, BUS_ADRERR = 2 }; /* Linux's values of si_code */

/* In 32-bit paging any readable page can be executed, so MAY_EXECUTE is not checked. */
static bool rights_allow(const struct fault *fault)
{
    return fault->region && fault->region->rights & (fault->write ? MAY_WRITE : ~0);
}

/* For a region that maps an object. */
static const char *why_no_page(const struct fault *fault)
{
    const struct region *region = fault->region;
    uint32_t index = region_index(region, fault->address);
    if (index >= object_pages(region->object))
        return "the page is past the end of the mapped file";
    if (!region->object->name ||
        (files_may_grow() && (!region->shared || files_may_store_a_page())))
        return NULL;
    bool is_new = !object_frame(region->object, index) && !object_home(region->object, index);
    return is_new ? "the mapped file needs another page, and there is no room for one" : NULL;
}

static const char *why_unmapped(vaddr address)
{
    if (address >= USER_TOP)
        return "that is the kernel's memory";
    if (address < USER_BOTTOM)
        return "nothing is mapped there (a null pointer?)";
    if (address >= MAPPINGS_TOP && address < STACK_BOTTOM)
        return "stack overflow: the stack may grow to 8 MiB";
    return "nothing is mapped there";
}

const char *segv_forbidden(const struct fault *fault)
{
    if (rights_allow(fault))
        return fault->region->object ? why_no_page(fault) : NULL;
    if (!fault->region)
        return why_unmapped(fault->address);
    return fault->region->rights ? "the page is read-only" : "the page allows no access";
}

int segv_signal(const struct fault *fault)
{
    return rights_allow(fault) ? SIGBUS : SIGSEGV;
}

int segv_code(const struct fault *fault)
{
    return rights_allow(fault) ? BUS_ADRERR : fault->region ? SEGV_ACCERR : SEGV_MAPERR;
}

/* After mprotect() our entries are not present, but Linux's are, unless they allow no access. */
bool segv_page_is_present(const struct fault *fault)
{
    if (!fault->region)
        return fault->address >= USER_TOP;
    return fault->region->rights &&
           map_shows_present(pte_find(fault->space->directory, fault->address));
}

/* The processor's error code does not tell an instruction fetch from a read; the address does. */
static const char *access_name(const struct fault *fault)
{
    vaddr into_instruction = fault->address - fault->trap->eip;
    bool fetch = into_instruction == 0 ||
                 (into_instruction < LONGEST_INSTRUCTION && fault->address % PAGE_SIZE == 0);
    return fault->write ? "write" : fetch ? "execute" : "read";
}

void segv_kill(const struct fault *fault)
{
    const char *why = segv_forbidden(fault); /* the file may have grown during a sleep */
    task_kill_for(current, segv_signal(fault), "%s at address 0x%08x by instruction 0x%08x: %s",
                  access_name(fault), fault->address, fault->trap->eip,
                  why ? why : "the mapped file had no such page");
}
