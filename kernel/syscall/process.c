/* The calls that start, end and ask about processes. */
#include "kernel/syscall/syscall.h"

#include "kernel/process/exec.h"
#include "kernel/report/notes.h"
#include "kernel/unix/handler.h"
#include "kernel/unix/signal.h"
#include "mm/core/heap.h"
#include "mm/paging.h"

/* The arguments of exec may fill a quarter of the stack, as sysconf() tells programs. */
enum { USUAL_ARGUMENTS_SIZE = 32 * KIB, ARGUMENTS_SIZE_MAX = (USER_TOP - STACK_BOTTOM) / 4 };
enum { PRIO_PROCESS = 0, NICEST = 19, LEAST_NICE = -20 };

static void child_start(uintptr_t store_pid_at)
{
    if (store_pid_at)
        copy_to_user(store_pid_at, &current->pid, sizeof current->pid);
}

/* With `lend`, as in vfork(), the child borrows the caller's address space until exec or exit. */
static int sys_fork(vaddr stack, vaddr store_pid_at, bool lend)
{
    if (lend)
        paging_before_user(); /* serve any suspension now, while it has a space */
    struct space *space = current->space;
    current->space = lend ? NULL : space;
    struct process *child;
    int result = process_create(child_start, store_pid_at, &child);
    if (result < 0) {
        current->space = space;
        return result;
    }
    int pid = child->task.pid;
    struct trap *registers = context_user_registers(&child->task.context);
    *registers = *context_user_registers(&current->context);
    registers->eax = 0;
    if (stack)
        registers->esp = stack;
    if (lend) {
        process_take_space(&child->task, space);
        child->lender = this_process();
    }
    while (!current->space && sleep_on(&this_process()->child_ended, WAIT_CHILD))
        ;
    return pid;
}

/* Only the forms that amount to fork() or vfork(): there are no threads. */
static int sys_clone(uint32_t flags, vaddr stack, vaddr child_pid_at)
{
    enum { SHARE_MEMORY = 0x100, UNTIL_EXEC = 0x4000, CLEAR_PID = 0x200000, STORE_PID = 0x1000000 };
    uint32_t understood = 0xff | CLEAR_PID | STORE_PID;
    if (flags & UNTIL_EXEC)
        understood |= UNTIL_EXEC | SHARE_MEMORY;
    if (flags & ~understood)
        return -ENOSYS;
    return sys_fork(stack, flags & STORE_PID ? child_pid_at : 0, flags & SHARE_MEMORY);
}

/* Appends the strings of a NULL-terminated array, and counts them. Returns 0 or an error. */
static int gather_strings(struct arguments *arguments, size_t room, vaddr array, unsigned *strings)
{
    for (; array; array += sizeof(vaddr), ++*strings) {
        vaddr string;
        if (!copy_from_user(&string, array, sizeof string))
            return -EFAULT;
        if (!string)
            break;
        int length = copy_string_from_user(arguments->text + arguments->size, string,
                                           room - arguments->size);
        if (length < 0)
            return length == -ENAMETOOLONG ? -E2BIG : length;
        arguments->size += (size_t)length + 1;
        size_t pointers = (arguments->count + arguments->environment_count + 1) * sizeof(vaddr);
        if (arguments->size + pointers > ARGUMENTS_SIZE_MAX)
            return -E2BIG;
    }
    return 0;
}

static int exec_within(size_t room, struct object *file, vaddr arguments, vaddr environment)
{
    struct arguments gathered = {.text =
                                     kernel_can_spare(room / PAGE_SIZE) ? heap_alloc(room) : NULL};
    int result =
        gathered.text ? gather_strings(&gathered, room, arguments, &gathered.count) : -ENOMEM;
    if (result == 0)
        result = gather_strings(&gathered, room, environment, &gathered.environment_count);
    if (result == 0)
        result = exec_program(file, &gathered);
    heap_free(gathered.text);
    return result;
}

/* Most arguments are short, so it tries a small buffer first, and then ever larger ones. */
static int sys_execve(struct lookup file, vaddr arguments, vaddr environment)
{
    if (!file.inode || !inode_object(file.inode) || !(file.inode->mode & 0111))
        return file.inode ? -EACCES : file.error;
    inode_hold(file.inode);
    int result = -E2BIG;
    for (size_t room = USUAL_ARGUMENTS_SIZE; result == -E2BIG && room <= ARGUMENTS_SIZE_MAX;
         room *= 2)
        result = exec_within(room, file.inode->object, arguments, environment);
    inode_release(file.inode);
    return result;
}

static int store_usage(vaddr to, struct usage usage)
{
    struct rusage answer = {
        .user_time = {(uint32_t)(usage.user_time / SECOND),
                      (uint32_t)(usage.user_time % SECOND / MICROSECOND)},
        .system_time = {(uint32_t)(usage.system_time / SECOND),
                        (uint32_t)(usage.system_time % SECOND / MICROSECOND)},
        .most_resident_kib = usage.most_resident * (PAGE_SIZE / KIB),
        .minor_faults = (uint32_t)usage.minor_faults,
        .major_faults = (uint32_t)usage.major_faults,
    };
    return store(to, &answer, sizeof answer);
}

enum { WSTOPPED = 2, WEXITED = 4, WCONTINUED = 8, WNOWAIT = 0x1000000, WTHREADS = 3 << 29 };

static bool has_status_to_report(const struct process *child, uint32_t flags)
{
    if (task_has_ended(&child->task))
        return flags & WEXITED;
    int status = child->signals.unreported;
    return status && flags & (status == STATUS_CONTINUED ? WCONTINUED : WSTOPPED);
}

/* Returns the id of a child that has a status to report, or 0 under WNOHANG, or an error. */
static int wait_for_child(int pid, uint32_t flags, int *status, vaddr usage_to)
{
    int result = 0;
    for (; result == 0; result = event_wait(this_process(), WAIT_CHILD, FOREVER)) {
        bool any = false;
        for_each_process (child) {
            if (child->task.parent != current || !process_is_named_by(child, pid))
                continue;
            any = true;
            if (!has_status_to_report(child, flags))
                continue;
            bool ended = task_has_ended(&child->task);
            struct usage usage = process_usage(child, true);
            *status = ended ? child->wait_status : child->signals.unreported;
            pid = child->task.pid;
            if (!(flags & WNOWAIT))
                child->signals.unreported = 0;
            if (!(flags & WNOWAIT) && ended)
                process_reap(child);
            return usage_to && store_usage(usage_to, usage) < 0 ? -EFAULT : pid;
        }
        if (!any || flags & WNOHANG)
            return any ? 0 : -ECHILD;
    }
    return result;
}

static int sys_wait4(int pid, vaddr status_to, uint32_t flags, vaddr usage)
{
    int status = 0;
    if (flags & ~(WNOHANG | WSTOPPED | WCONTINUED | WTHREADS))
        return -EINVAL;
    pid = wait_for_child(pid, flags | WEXITED, &status, usage);
    return pid > 0 && store_if_wanted(status_to, &status, sizeof status) < 0 ? -EFAULT : pid;
}

static int sys_waitid(uint32_t kind, int id, vaddr info_to, uint32_t flags, vaddr usage)
{
    enum { ANY, ONE, JOB };
    int status = 0;
    if (kind > JOB || (kind != ANY && id < (kind == ONE)) ||
        !(flags & (WEXITED | WSTOPPED | WCONTINUED)))
        return -EINVAL;
    int pid = wait_for_child(kind == ANY ? -1 : kind == ONE ? id : -id, flags, &status, usage);
    struct signal_info info =
        signal_info_of(pid ? signal_about_child(pid, status) : (struct signal){0});
    return pid < 0 ? pid : store_if_wanted(info_to, &info, sizeof info);
}

static struct process *find_or_self(uint32_t pid)
{
    return pid ? process_find((int)pid) : this_process();
}

static int sys_getppid(void)
{
    if (current->parent->pid == 1)
        note_parent_is_pid_1();
    return process_parent_id(this_process());
}

/* Faultline has no sessions, so this only starts a new job (a process group). */
static int sys_setsid(void)
{
    if (current->job == current->pid)
        return -EPERM;
    task_change_job(current, current->pid);
    return current->pid;
}

static int sys_setpgid(struct process *process, int job)
{
    if (!process || (process != this_process() && process->task.parent != current))
        return -ESRCH;
    if (job < 0)
        return -EINVAL;
    task_change_job(&process->task, job ? job : process->task.pid);
    return 0;
}

/* getpriority(), or with `nice` setpriority(). The first gives 20 - nice, which is positive. */
static int priority(uint32_t which, struct process *process, const int *nice)
{
    if (which != PRIO_PROCESS || !process)
        return which != PRIO_PROCESS ? -EINVAL : -ESRCH;
    if (!nice)
        return 20 - process->task.nice;
    process->task.nice = *nice > NICEST ? NICEST : *nice < LEAST_NICE ? LEAST_NICE : *nice;
    return 0;
}

static int sys_getrusage(int whose, vaddr usage)
{
    if (whose < RUSAGE_CHILDREN || whose > RUSAGE_THREAD)
        return -EINVAL;
    struct usage used =
        whose == RUSAGE_CHILDREN ? this_process()->children : process_usage(this_process(), false);
    return store_usage(usage, used);
}

int process_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_fork:              return sys_fork(0, 0, false);
    case SYS_vfork:             return sys_fork(0, 0, true);
    case SYS_clone:             return sys_clone(a[0], a[1], a[4]);
    case SYS_execve:            return sys_execve(by_path(a[0], 0), a[1], a[2]);
    case SYS_execveat:          return sys_execve(by_path_at((int)a[0], a[1], a[4]), a[2], a[3]);
    case SYS_exit:
    case SYS_exit_group:        process_exit((int)a[0]);
    case SYS_waitpid:           return sys_wait4((int)a[0], a[1], a[2], 0);
    case SYS_wait4:             return sys_wait4((int)a[0], a[1], a[2], a[3]);
    case SYS_waitid:            return sys_waitid(a[0], (int)a[1], a[2], a[3], a[4]);
    case SYS_getpid:            return current->pid;
    case SYS_getppid:           return sys_getppid();
    case SYS_getpgrp:           return current->job;
    case SYS_setsid:            return sys_setsid();
    case SYS_getsid:
    case SYS_getpgid:           return find_or_self(a[0]) ? find_or_self(a[0])->task.job : -ESRCH;
    case SYS_setpgid:           return sys_setpgid(find_or_self(a[0]), (int)a[1]);
    case SYS_getpriority:       return priority(a[0], find_or_self(a[1]), NULL);
    case SYS_setpriority:       return priority(a[0], find_or_self(a[1]), &(int){(int)a[2]});
    case SYS_getrusage:         return sys_getrusage((int)a[0], a[1]);
    case SYS_sched_yield:       sched_yield(); return 0;
    default:                    return -ENOSYS;
    }
    // clang-format on
}
