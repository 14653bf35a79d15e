/* From a call's number to the function that does it. */
#include "kernel/syscall/syscall.h"

#include "kernel/report/notes.h"
#include "kernel/unix/handler.h"
#include "kernel/unix/signal.h"
#include "kernel/unix/terminal.h"
#include "mm/watch/observe.h"
#include "mm/watch/profile.h"
#include "mm/watch/trap_cost.h"

/* The calls that are here only so that Unix programs run. */
static int unix_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e,
                     uint32_t f)
{
    int result = file_call(number, a, b, c, d, e, f);
    if (result == -ENOSYS)
        result = time_call(number, a, b, c, d);
    if (result == -ENOSYS)
        result = path_call(number, a, b, c, d, e);
    if (result == -ENOSYS)
        result = status_call(number, a, b, c, d, e);
    if (result == -ENOSYS)
        result = poll_call(number, a, b, c, d, e, f);
    if (result == -ENOSYS)
        result = signal_call(number, a, b, c, d);
    return result == -ENOSYS ? linux_call(number, a, b, c, d, e) : result;
}

// clang-format off
static int dispatch(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e,
                    uint32_t f)
{
    switch (number) {
    case SYS_brk:               return sys_brk(a);
    case SYS_mmap2:             return sys_mmap2(a, b, c, d, (int)e, f);
    case SYS_munmap:            return sys_munmap(a, b);
    case SYS_mprotect:          return sys_mprotect(a, b, c);
    case SYS_madvise:           return sys_madvise(a, b, c);
    case SYS_mincore:           return sys_mincore(a, b, c);
    case SYS_mlock:             return sys_mlock2(a, b, 0);
    case SYS_munlock:           return sys_munlock(a, b);
    case SYS_mlock2:            return sys_mlock2(a, b, c);
    case SYS_mlockall:          return sys_mlockall(a);
    case SYS_munlockall:        return sys_munlockall();
    case SYS_mremap:            return sys_mremap(a, b, c, d, e);
    case SYS_remap_file_pages:  return sys_remap_file_pages(a, b, c, d, e);
    case SYS_msync:             return sys_msync(a, b, c);

    case SYS_fork:              return sys_fork(0, 0, false);
    case SYS_vfork:             return sys_fork(0, 0, true);
    case SYS_execve:            return sys_execve(AT_FDCWD, a, b, c, 0);
    case SYS_execveat:          return sys_execve((int)a, b, c, d, e);
    case SYS_exit:
    case SYS_exit_group:        process_exit((int)a);
    case SYS_waitpid:           return sys_wait4((int)a, b, c, 0);
    case SYS_wait4:             return sys_wait4((int)a, b, c, d);
    case SYS_waitid:            return sys_waitid(a, (int)b, c, d, e);
    case SYS_getpid:            return current->pid;
    case SYS_getppid:           return sys_getppid();
    case SYS_getpgrp:           return current->job;
    case SYS_setsid:            return sys_setsid();
    case SYS_getsid:
    case SYS_getpgid:           return sys_getpgid((int)a);
    case SYS_setpgid:           return sys_setpgid((int)a, (int)b);
    case SYS_getpriority:       return sys_getpriority(a, (int)b);
    case SYS_setpriority:       return sys_setpriority(a, (int)b, (int)c);
    case SYS_getrusage:         return sys_getrusage((int)a, b);
    case SYS_sched_yield:       sched_yield(); return 0;
    case SYS_futex:             return sys_futex(a, b, c, d, TIMESPEC, f);
    case SYS_futex_time64:      return sys_futex(a, b, c, d, TIMESPEC64, f);

    case SYS_configure:         return sys_configure(a, b, c);
    case SYS_system_info:       return sys_system_info(a);
    case SYS_process_info:      return sys_process_info((int)a, b);
    case SYS_file_info:         return sys_file_info(a, b);
    case SYS_set_foreground:    terminal_set_foreground((int)a); return 0;
    case SYS_refs_begin:        return sys_refs_begin(a, b, c);
    case SYS_refs_await:        return sys_refs_await(a);
    case SYS_stale_entry:       return sys_stale_entry(a);
    case SYS_refs_step:         return sys_refs_step(a);

    default:                    return unix_call(number, a, b, c, d, e, f);
    }
}
// clang-format on

int syscall_refuse(int error)
{
    note_refused_call(context_user_registers(&current->context)->eax);
    return error;
}

void syscall_handle(struct trap *trap)
{
    enum { INSTRUCTION_LENGTH = 2 };
    uint32_t number = trap->eax;
    observe_close(current->space);
    trap_cost_restore();
    if (number == SYS_sigreturn || number == SYS_rt_sigreturn) { /* they set every register */
        handler_return(number == SYS_rt_sigreturn);
        return;
    }
    int result = dispatch(number, trap->ebx, trap->ecx, trap->edx, trap->esi, trap->edi, trap->ebp);
    if (result == -ENOSYS)
        note_refused_call(number);
    if (result == -ERESTART) {
        const struct signal_action *action = signal_next_action();
        if (!action || action->flags & SA_RESTART) {
            trap->eip -= INSTRUCTION_LENGTH;
            return;
        }
        result = -EINTR;
    }
    trap->eax = (uint32_t)result;
    profile_system_call(number, trap);
}
