/* The calls on signals: their arguments are checked here, and kernel/unix/ does the work. */
#include "kernel/syscall/syscall.h"

#include "kernel/base/settings.h"
#include "kernel/unix/handler.h"
#include "kernel/unix/signal.h"

static int send(int pid, uint32_t number, int code, uint32_t value)
{
    if (number > SIGNAL_MAX)
        return -EINVAL;
    struct signal signal = {(int16_t)number, (int16_t)code, (uint32_t)current->pid, value};
    int result = -ESRCH;
    for_each_process (process) {
        bool is_shell = !options.run && process->task.pid == (int)options.first_pid;
        if (!process_is_named_by(process, pid) || is_shell ||
            (pid == -1 && process == this_process()))
            continue;
        result = !number || signal_send(process, signal) ? 0 : -EAGAIN;
    }
    return result;
}

static int send_with_value(int pid, uint32_t number, vaddr from)
{
    struct signal_info info;
    if (load(&info, from, sizeof info) < 0)
        return -EFAULT;
    if (info.code >= 0 && pid != current->pid) /* those codes are the kernel's to give */
        return -EPERM;
    return pid > 0 ? send(pid, number, info.code, info.value) : -ESRCH;
}

static int set_action(uint32_t number, vaddr from, vaddr old_to)
{
    if (number - 1 >= SIGNAL_MAX || (from && (number == SIGKILL || number == SIGSTOP)))
        return -EINVAL;
    struct signal_action old = my_signals()->actions[number - 1];
    struct signal_action action;
    if (from && load(&action, from, sizeof action) < 0)
        return -EFAULT;
    if (from)
        signal_set_action((int)number, &action);
    return store_if_wanted(old_to, &old, sizeof old);
}

/* `size` is 4 for the old call, which swapcontext() makes. */
static int set_blocked(uint32_t how, vaddr from, vaddr old_to, size_t size)
{
    enum { BLOCK, UNBLOCK, REPLACE };
    signal_set old = my_signals()->blocked;
    signal_set set = how == REPLACE ? old : 0;
    if (from && load(&set, from, size) < 0)
        return -EFAULT;
    if (from && how > REPLACE)
        return -EINVAL;
    if (from)
        signal_set_blocked(how == BLOCK ? old | set : how == UNBLOCK ? old & ~set : set);
    return store_if_wanted(old_to, &old, size);
}

static int set_stack(vaddr from, vaddr old_to)
{
    struct signal_stack old = handler_stack();
    struct signal_stack stack;
    int result = from ? load(&stack, from, sizeof stack) : 0;
    if (from && result == 0)
        result = handler_set_stack(stack);
    return result < 0 ? result : store_if_wanted(old_to, &old, sizeof old);
}

int block_during_call(vaddr set_at, uint32_t size)
{
    signal_set set;
    int result = size == sizeof set ? load(&set, set_at, sizeof set) : -EINVAL;
    if (result == 0)
        my_signals()->blocked = set & ~UNBLOCKABLE;
    return result;
}

static int pause(void)
{
    while (event_wait(my_signals(), WAIT_TIMER, FOREVER) == 0)
        ;
    return -EINTR;
}

static int suspend(vaddr set_at, uint32_t size)
{
    int result = block_during_call(set_at, size);
    return result < 0 ? result : pause();
}

static int wait_for(vaddr set_at, vaddr info_to, vaddr timeout, enum time_form form)
{
    signal_set set;
    nanoseconds deadline;
    int result = load(&set, set_at, sizeof set);
    if (result == 0)
        result = load_deadline(&deadline, timeout, form);
    for (; result == 0; result = event_wait(my_signals(), WAIT_TIMER, deadline)) {
        struct signal_info info = signal_info_of(signal_take(set & ~signal_bit(SIGSTOP)));
        if (info.number)
            return store_if_wanted(info_to, &info, sizeof info) < 0 ? -EFAULT : info.number;
    }
    return result == -ETIMEDOUT ? -EAGAIN : without_restart(result);
}

int signal_call(uint32_t number, const uint32_t a[])
{
    bool sized = a[3] == sizeof(signal_set);
    // clang-format off
    switch (number) {
    case SYS_kill:              return send((int)a[0], a[1], SI_USER, 0);
    case SYS_tkill:             return (int)a[0] > 0 ? send((int)a[0], a[1], SI_TKILL, 0) : -EINVAL;
    case SYS_tgkill:            return (int)a[0] <= 0 || (int)a[1] <= 0 ? -EINVAL
                                       : a[0] == a[1] ? send((int)a[1], a[2], SI_TKILL, 0) : -ESRCH;
    case SYS_rt_sigqueueinfo:   return send_with_value((int)a[0], a[1], a[2]);
    case SYS_rt_sigaction:      return sized ? set_action(a[0], a[1], a[2]) : -EINVAL;
    case SYS_rt_sigprocmask:    return sized ? set_blocked(a[0], a[1], a[2], a[3]) : -EINVAL;
    case SYS_sigprocmask:       return set_blocked(a[0], a[1], a[2], sizeof(uint32_t));
    case SYS_rt_sigpending:     return a[1] > sizeof(signal_set) ? -EINVAL
                                       : store(a[0], &(signal_set){signals_waiting()}, a[1]);
    case SYS_sigaltstack:       return set_stack(a[0], a[1]);
    case SYS_pause:             return pause();
    case SYS_rt_sigsuspend:     return suspend(a[0], a[1]);
    case SYS_rt_sigtimedwait:   return sized ? wait_for(a[0], a[1], a[2], TIMESPEC) : -EINVAL;
    case SYS_rt_sigtimedwait_time64:
                                return sized ? wait_for(a[0], a[1], a[2], TIMESPEC64) : -EINVAL;
    default:                    return -ENOSYS;
    }
    // clang-format on
}
