#include "kernel/unix/handler.h"

#include "kernel/unix/signal.h"
#include "kernel/x86/instructions.h"
#include "mm/resident/progress.h"

#define SS_AUTODISARM 0x80000000U

enum { SMALLEST_STACK = 2048, EFLAGS_DIRECTION = 1 << 10, EFLAGS_OF_PROGRAMS = 0x50dd5 };

/* Linux's struct sigcontext. */
struct saved {
    uint32_t gs, fs, es, ds, edi, esi, ebp, esp, ebx, edx, ecx, eax;
    uint32_t vector, error, eip, cs, eflags, esp_again, ss;
    vaddr floating_point;
    uint32_t blocked_low, fault_address;
};

/* What a handler finds at its stack pointer. `return_code` is for an action with no restorer. */
struct plain_frame {
    vaddr return_address;
    int32_t number;
    struct saved saved;
    uint32_t blocked_high;
    uint64_t return_code;
};

/* The same under SA_SIGINFO. From `flags` to `blocked` it is a ucontext_t. */
struct info_frame {
    vaddr return_address;
    int32_t number;
    vaddr info_at, context_at;
    struct signal_info info;
    uint32_t flags, link;
    struct signal_stack stack;
    struct saved saved;
    signal_set blocked;
    uint64_t return_code;
};

#define CALL_SIGRETURN    0x80cd00000077b858ULL /* pop eax; mov eax, 119; int 0x80 */
#define CALL_RT_SIGRETURN 0x0080cd000000adb8ULL /* mov eax, 173; int 0x80 */

static struct trap *registers(void)
{
    return context_user_registers(&current->context);
}

static bool is_on_signal_stack(vaddr pointer)
{
    const struct signal_stack *stack = &my_signals()->stack;
    return !(stack->flags & SS_AUTODISARM) && pointer - 1 - stack->start < stack->size;
}

struct signal_stack handler_stack(void)
{
    struct signal_stack stack = my_signals()->stack;
    stack.flags |= !stack.size ? SS_DISABLE : is_on_signal_stack(registers()->esp) ? SS_ONSTACK : 0;
    return stack;
}

int handler_set_stack(struct signal_stack stack)
{
    uint32_t mode = stack.flags & ~SS_AUTODISARM;
    if (is_on_signal_stack(registers()->esp))
        return -EPERM;
    if (mode > SS_DISABLE)
        return -EINVAL;
    if (mode != SS_DISABLE && stack.size < SMALLEST_STACK)
        return -ENOMEM;
    stack.flags &= SS_AUTODISARM;
    my_signals()->stack = mode == SS_DISABLE ? (struct signal_stack){0} : stack;
    return 0;
}

static struct saved save(struct signal signal, vaddr floating_point)
{
    const struct trap *t = registers();
    uint16_t fs;
    uint16_t gs;
    __asm__("mov %%fs, %0; mov %%gs, %1" : "=r"(fs), "=r"(gs));
    bool by_fault = (signal.number == SIGSEGV || signal.number == SIGBUS) && signal.code > 0;
    // clang-format off
    return (struct saved){gs, fs, t->es, t->ds, t->edi, t->esi, t->ebp, t->esp, t->ebx, t->edx,
                          t->ecx, t->eax, t->vector, t->error, t->eip, t->cs, t->eflags, t->esp,
                          t->ss, floating_point, (uint32_t)my_signals()->usually_blocked,
                          by_fault ? signal.source : 0};
    // clang-format on
}

static bool push_frame(vaddr at, struct signal signal, const struct signal_action *action,
                       const struct saved *saved)
{
    signal_set blocked = my_signals()->usually_blocked;
    vaddr restorer = action->flags & SA_RESTORER ? action->restorer : 0;
    if (!(action->flags & SA_SIGINFO)) {
        struct plain_frame frame = {
            restorer ? restorer : at + offsetof(struct plain_frame, return_code), signal.number,
            *saved, (uint32_t)(blocked >> 32), CALL_SIGRETURN};
        return copy_to_user(at, &frame, sizeof frame);
    }
    struct info_frame frame = {
        .return_address = restorer ? restorer : at + offsetof(struct info_frame, return_code),
        .number = signal.number,
        .info_at = at + offsetof(struct info_frame, info),
        .context_at = at + offsetof(struct info_frame, flags),
        .info = signal_info_of(signal),
        .stack = my_signals()->stack,
        .saved = *saved,
        .blocked = blocked,
        .return_code = CALL_RT_SIGRETURN,
    };
    frame.stack.flags |= frame.stack.size ? 0 : SS_DISABLE;
    return copy_to_user(at, &frame, sizeof frame);
}

bool handler_enter(struct signal signal, const struct signal_action *action)
{
    struct signal_state *state = my_signals();
    struct trap *trap = registers();
    progress_made(); /* ends any single-stepping of the interrupted instruction by paging */
    if (!state->single_steps)
        trap->eflags &= ~EFLAGS_TRAP;

    bool nested = is_on_signal_stack(trap->esp);
    bool moves = action->flags & SA_ONSTACK && state->stack.size && !nested;
    vaddr top = moves ? state->stack.start + state->stack.size : trap->esp;
    struct floating_point floating_point;
    vaddr floating_point_at = (top - sizeof floating_point) & ~15U;
    size_t size =
        action->flags & SA_SIGINFO ? sizeof(struct info_frame) : sizeof(struct plain_frame);
    vaddr at = ((floating_point_at - size) & ~15U) - sizeof(vaddr); /* as after a call */
    if ((nested || moves) && at - state->stack.start >= state->stack.size)
        return false;

    struct saved saved = save(signal, floating_point_at);
    context_get_floating_point(&current->context, &floating_point);
    if (!copy_to_user(floating_point_at, &floating_point, sizeof floating_point) ||
        !push_frame(at, signal, action, &saved))
        return false;
    context_set_floating_point(&current->context, NULL);
    if (state->stack.flags & SS_AUTODISARM)
        state->stack = (struct signal_stack){0};
    state->single_steps = false;
    trap->eflags &= ~(EFLAGS_TRAP | EFLAGS_DIRECTION);
    trap->ss = trap->ds = trap->es = USER_DATA;
    trap->esp = at;
    trap->eip = action->handler;
    trap->eax = (uint32_t)signal.number;
    trap->edx = at + offsetof(struct info_frame, info);
    trap->ecx = at + offsetof(struct info_frame, flags);
    return true;
}

/* The segments are not restored, and of the flags only those that a program can set itself. */
static bool restore(const struct saved *s, signal_set blocked)
{
    struct floating_point floating_point;
    if (s->floating_point &&
        !copy_from_user(&floating_point, s->floating_point, sizeof floating_point))
        return false;
    context_set_floating_point(&current->context, s->floating_point ? &floating_point : NULL);
    signal_set_blocked(blocked);
    my_signals()->single_steps = s->eflags & EFLAGS_TRAP;
    // clang-format off
    *registers() = (struct trap){USER_DATA, USER_DATA, s->edi, s->esi, s->ebp, 0, s->ebx, s->edx,
                                 s->ecx, s->eax, 0, 0, s->eip, USER_CODE,
                                 (s->eflags & EFLAGS_OF_PROGRAMS) | EFLAGS_INTERRUPTS, s->esp,
                                 USER_DATA};
    // clang-format on
    return true;
}

/* The return address has been popped by now, and from a plain frame the signal's number too. */
static bool pop_frame(bool with_info)
{
    if (!with_info) {
        struct plain_frame frame;
        return copy_from_user(&frame, registers()->esp - 2 * sizeof(vaddr), sizeof frame) &&
               restore(&frame.saved,
                       (signal_set)frame.blocked_high << 32 | frame.saved.blocked_low);
    }
    struct info_frame frame;
    if (!copy_from_user(&frame, registers()->esp - sizeof(vaddr), sizeof frame) ||
        !restore(&frame.saved, frame.blocked))
        return false;
    handler_set_stack(frame.stack);
    return true;
}

void handler_return(bool with_info)
{
    if (!pop_frame(with_info))
        task_kill_for(current, SIGSEGV, "a signal's handler returned with a damaged stack");
}
