#include "mm/watch/machine_tlb.h"

#include "kernel/base/panic.h"
#include "mm/core/heap.h"
#include "mm/watch/observe.h"
#include "mm/watch/refs_tlb.h"

struct tlb *machine_tlb;

/* The instruction that trapped last, and the pages that it has trapped on. */
static struct {
    struct space *space;
    uint32_t pages[OPEN_PAGES];
    unsigned count;
    bool overflows; /* one of those has lost its TLB entry, but is kept present */
} instruction;

static bool refilling;

/* ---- Letting an instruction finish ---- */

static bool instruction_needs(struct tlb_tag tag)
{
    for (unsigned i = 0; i < instruction.count; i++)
        if (instruction.space == tag.space && instruction.pages[i] == tag.page)
            return true;
    return false;
}

static void end_instruction(void)
{
    for (unsigned i = 0; instruction.overflows && i < instruction.count; i++) {
        struct tlb_tag tag = {instruction.space, instruction.pages[i]};
        if (!tlb_find(machine_tlb, tag))
            observe_close_page(pte_of(tag));
    }
    instruction.count = 0;
    instruction.overflows = false;
}

void machine_tlb_trap(const struct fault *fault)
{
    if (fault->space->attempt.traps == 1 || !fault->trap)
        end_instruction();
}

/* The single-step trap sets `traps` to 0 (mm/resident/progress.h). */
void machine_tlb_before_user(void)
{
    if (!instruction.overflows || instruction.space != current->space)
        return;
    if (instruction.space->attempt.traps)
        context_user_registers(&current->context)->eflags |= EFLAGS_TRAP;
    else
        end_instruction();
}

/* ---- Entries that come and go ---- */

static void close_dropped_page(struct tlb_tag tag)
{
    if (refilling && instruction_needs(tag))
        instruction.overflows = true;
    else
        observe_close_page(pte_of(tag));
    refs_tlb_note_drop(tag, refilling);
}

static void reference(struct space *space, vaddr address, bool has_new_rights)
{
    struct tlb_tag tag = tag_of(space, address);
    if (space != instruction.space)
        end_instruction();
    instruction.space = space;
    if (!instruction_needs(tag) && instruction.count < OPEN_PAGES)
        instruction.pages[instruction.count++] = tag.page;

    refilling = true;
    if (has_new_rights)
        tlb_invalidate(machine_tlb, tag);
    bool hit = tlb_reference(machine_tlb, tag, refs_tlb_number(tag.page));
    refilling = false;
    count(current, tlb_misses, !hit);
}

void machine_tlb_refill(const struct fault *fault)
{
    if (observe_is_open(fault->pte))
        reference(fault->space, fault->address, fault->kind == FAULT_COW);
}

void machine_tlb_note_use(struct space *space, vaddr page)
{
    reference(space, page, false);
}

void machine_tlb_invalidate(const struct space *space, vaddr start, vaddr end)
{
    if (end - start == PAGE_SIZE)
        tlb_invalidate(machine_tlb, tag_of(space, start));
    else
        tlb_invalidate_range(machine_tlb, space, start / PAGE_SIZE, end / PAGE_SIZE);
}

void machine_tlb_forget(const struct space *space)
{
    if (instruction.space == space)
        end_instruction();
    machine_tlb_invalidate(space, 0, USER_TOP);
}

/* ---- The TLB as a whole ---- */

static void start(void *memory, struct tlb_settings settings)
{
    machine_tlb = tlb_create(memory, settings);
    machine_tlb->on_drop = close_dropped_page;
    observe_close_all();
}

void machine_tlb_reset(void)
{
    end_instruction();
    start(machine_tlb, machine_tlb->settings);
}

static bool are_same(struct tlb_settings a, struct tlb_settings b)
{
    return a.sets == b.sets && a.ways == b.ways && a.policy == b.policy && a.flush == b.flush &&
           a.seed == b.seed;
}

bool machine_tlb_configure(const struct options *wanted, struct message *why)
{
    if (machine_tlb && wanted->tlb && are_same(machine_tlb->settings, tlb_settings_of(wanted)))
        return true;
    size_t size = wanted->tlb ? (size_t)tlb_bytes(tlb_settings_of(wanted)) : 0;
    void *memory = size && kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(size) : NULL;
    if (size && !memory)
        return refuse(why, "there is too little kernel memory for tlb=%u", wanted->tlb);
    end_instruction();
    heap_free(machine_tlb);
    machine_tlb = NULL;
    if (memory)
        start(memory, tlb_settings_of(wanted));
    return true;
}

void machine_tlb_audit(void)
{
    for (uint32_t i = 0; i < machine_tlb->size; i++) {
        struct tlb_tag tag = machine_tlb->entries[i].tag;
        if (tag.space && pte_state(pte_of(tag)) < PAGE_HIDDEN)
            panic("check: the TLB has an entry for 0x%08x, which is not resident",
                  tag.page * PAGE_SIZE);
    }
    for_each_space (space) {
        for_each_pte (pte, space->directory, 0, USER_TOP) {
            struct tlb_tag tag = tag_of(space, pte.address);
            if (observe_is_open(pte) && !tlb_find(machine_tlb, tag) && !instruction_needs(tag))
                panic("check: 0x%08x is present, but has no entry in the TLB", pte.address);
        }
    }
}
