/* From a call's number to the function that does it. */
#include "kernel/syscall/syscall.h"

#include "kernel/report/notes.h"
#include "kernel/unix/handler.h"
#include "kernel/unix/signal.h"
#include "mm/watch/observe.h"
#include "mm/watch/profile.h"

static int dispatch(const struct trap *trap)
{
    static call_table *const tables[] = {memory_call,    file_call,   process_call, time_call,
                                         faultline_call, path_call,   status_call,  poll_call,
                                         futex_call,     signal_call, linux_call};
    const uint32_t arguments[] = {trap->ebx, trap->ecx, trap->edx, trap->esi, trap->edi, trap->ebp};
    int result = -ENOSYS;
    for (size_t i = 0; i < COUNT_OF(tables) && result == -ENOSYS; i++)
        result = tables[i](trap->eax, arguments);
    return result;
}

int syscall_refuse(int error)
{
    note_refused_call(context_user_registers(&current->context)->eax);
    return error;
}

void syscall_handle(struct trap *trap)
{
    enum { INSTRUCTION_LENGTH = 2 };
    uint32_t number = trap->eax;
    observe_system_call();
    if (number == SYS_sigreturn || number == SYS_rt_sigreturn) { /* they set every register */
        handler_return(number == SYS_rt_sigreturn);
        return;
    }
    int result = dispatch(trap);
    if (result == -ENOSYS)
        note_refused_call(number);
    if (result == -ERESTART) {
        const struct signal_action *action = signal_next_action();
        if (!action || action->flags & SA_RESTART) {
            trap->eip -= INSTRUCTION_LENGTH; /* so that `int 0x80` runs again */
            return;
        }
        result = -EINTR;
    }
    trap->eax = (uint32_t)result;
    profile_system_call(number, trap);
    /* A signal that sigsuspend() or the like has let in is delivered before it is blocked again. */
    if (my_signals()->blocked != my_signals()->usually_blocked)
        signal_deliver();
}
