#include "mm/resident/progress.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/resident/pin.h"
#include "mm/resident/sets.h"

/*
 * An instruction, its source and its destination can each straddle two pages. Both pages of the
 * destination may also be copied on write, which takes two more frames.
 */
enum { MOST_PAGES = 6, MOST_HELD = MOST_PAGES + 2 };

static struct lock right_to_hold = LOCK_INIT(right_to_hold); /* one process at a time pins pages */
static struct frame *held[MOST_HELD];

void progress_release_pages(void)
{
    struct task *holder = right_to_hold.holder;
    while (holder && holder->space->attempt.pages_held)
        pin_hold(held[--holder->space->attempt.pages_held], false);
}

void progress_made(void)
{
    if (current->space)
        current->space->attempt.traps = current->space->attempt.faults = 0;
    if (right_to_hold.holder == current) {
        progress_release_pages();
        lock_release(&right_to_hold);
    }
}

static bool same_registers(const struct trap *a, const struct trap *b)
{
    return a->eip == b->eip && a->eax == b->eax && a->ebx == b->ebx && a->ecx == b->ecx &&
           a->edx == b->edx && a->esi == b->esi && a->edi == b->edi && a->ebp == b->ebp &&
           a->esp == b->esp;
}

static bool may_hold_another(const struct fault *fault)
{
    bool in_memory_already =
        pte_state(fault->pte) >= PAGE_HIDDEN &&
        (!fault->write || fault->region->shared || !frame_is_shared(pte_frame(fault->pte)));
    uint32_t allowed = sets_quota() ? sets_quota() : options.frames;
    if (in_memory_already || current->space->attempt.pages_held < allowed)
        return true;
    task_kill_for(current, SIGKILL,
                  "instruction 0x%08x needs more than %u frame%s at once, and %s=%u allows no more",
                  context_user_registers(&current->context)->eip, PLURAL(allowed),
                  options.quota ? "quota" : "frames", allowed);
    return false;
}

bool progress_begin(struct fault *fault)
{
    struct attempt *attempt = &current->space->attempt;
    if (fault_is_file_access(fault))
        return true;
    if (fault->trap && !same_registers(fault->trap, &attempt->registers)) {
        progress_made();
        attempt->registers = *fault->trap;
    }
    attempt->traps++;
    if (attempt->faults < MOST_PAGES)
        return true;
    if (right_to_hold.holder != current && !lock_acquire(&right_to_hold, WAIT_FRAME))
        return false;
    return may_hold_another(fault);
}

void progress_end(struct fault *fault)
{
    if (fault_is_file_access(fault))
        return;
    current->space->attempt.faults += fault->kind != FAULT_NONE;
    if (right_to_hold.holder != current)
        return;
    if (!fault->frame->held && current->space->attempt.pages_held < MOST_HELD) {
        held[current->space->attempt.pages_held++] = fault->frame;
        pin_hold(fault->frame, true);
    }
    if (fault->trap)
        fault->trap->eflags |= EFLAGS_TRAP;
}
