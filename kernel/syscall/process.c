/* The calls that start, end and ask about processes. */
#include "kernel/syscall/syscall.h"

#include "kernel/process/exec.h"
#include "kernel/report/notes.h"
#include "kernel/unix/event.h"
#include "kernel/unix/handler.h"
#include "kernel/unix/signal.h"
#include "mm/core/frame.h"
#include "mm/core/heap.h"
#include "mm/paging.h"

/* The most is a quarter of the stack, which is what sysconf() tells programs. */
enum { USUAL_ARGUMENTS_SIZE = 32 * KIB, ARGUMENTS_SIZE_MAX = (USER_TOP - STACK_BOTTOM) / 4 };
enum { PRIO_PROCESS = 0, NICEST = 19, LEAST_NICE = -20 };

static void child_start(uintptr_t store_pid_at)
{
    if (store_pid_at)
        copy_to_user(store_pid_at, &current->pid, sizeof current->pid);
}

/* With `lend`, as in vfork(), the child borrows the caller's address space until exec or exit. */
int sys_fork(vaddr stack, vaddr store_pid_at, bool lend)
{
    if (lend)
        paging_before_user(); /* so that it is not suspended while it has no space */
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

int sys_execve(int at, vaddr path, vaddr arguments, vaddr environment, uint32_t flags)
{
    struct inode *inode;
    int result = find_inode(at, path, flags, &inode);
    if (result < 0 || !inode_object(inode) || !(inode->mode & 0111))
        return result < 0 ? result : -EACCES;
    struct object *file = inode_hold(inode)->object;
    result = -E2BIG;
    for (size_t room = USUAL_ARGUMENTS_SIZE; result == -E2BIG && room <= ARGUMENTS_SIZE_MAX;
         room *= 2)
        result = exec_within(room, file, arguments, environment);
    inode_release(inode);
    return result;
}

static bool store_usage(vaddr to, struct usage usage)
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
    return copy_to_user(to, &answer, sizeof answer);
}

enum { WSTOPPED = 2, WEXITED = 4, WCONTINUED = 8, WNOWAIT = 0x1000000, WTHREADS = 3 << 29 };

static bool has_status_to_report(const struct process *child, uint32_t flags)
{
    if (task_has_ended(&child->task))
        return flags & WEXITED;
    int status = child->signals.unreported;
    return status && flags & (status == STATUS_CONTINUED ? WCONTINUED : WSTOPPED);
}

/* Returns the id of a child that has ended, stopped or continued, as `flags` ask; 0; or an error.
 */
static int wait_for_child(int pid, uint32_t flags, int *status, vaddr usage_to)
{
    for (int result = 0;; result = event_wait(this_process(), WAIT_CHILD, FOREVER)) {
        if (result < 0)
            return result;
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
            return usage_to && !store_usage(usage_to, usage) ? -EFAULT : pid;
        }
        if (!any || flags & WNOHANG)
            return any ? 0 : -ECHILD;
    }
}

int sys_wait4(int pid, vaddr status_to, uint32_t flags, vaddr usage)
{
    int status = 0;
    if (flags & ~(WNOHANG | WSTOPPED | WCONTINUED | WTHREADS))
        return -EINVAL;
    pid = wait_for_child(pid, flags | WEXITED, &status, usage);
    return pid > 0 && store_if_wanted(status_to, &status, sizeof status) < 0 ? -EFAULT : pid;
}

int sys_waitid(uint32_t kind, int id, vaddr info_to, uint32_t flags, vaddr usage)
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

static struct process *find_or_self(int pid)
{
    return pid ? process_find(pid) : this_process();
}

int sys_getppid(void)
{
    if (current->parent->pid == 1)
        note_parent_is_pid_1();
    return process_parent_id(this_process());
}

int sys_getpgid(int pid)
{
    return find_or_self(pid) ? find_or_self(pid)->task.job : -ESRCH;
}

/* A session is no more than a job here. */
int sys_setsid(void)
{
    if (current->job == current->pid)
        return -EPERM;
    task_change_job(current, current->pid);
    return current->pid;
}

int sys_setpgid(int pid, int job)
{
    struct process *process = find_or_self(pid);
    if (!process || (process != this_process() && process->task.parent != current))
        return -ESRCH;
    if (job < 0)
        return -EINVAL;
    task_change_job(&process->task, job ? job : process->task.pid);
    return 0;
}

/* Linux returns 20 - nice, so that no answer looks like an error. */
int sys_getpriority(uint32_t which, int pid)
{
    const struct process *process = find_or_self(pid);
    if (which != PRIO_PROCESS)
        return -EINVAL;
    return process ? 20 - process->task.nice : -ESRCH;
}

int sys_setpriority(uint32_t which, int pid, int nice)
{
    struct process *process = find_or_self(pid);
    if (which != PRIO_PROCESS)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    process->task.nice = nice > NICEST ? NICEST : nice < LEAST_NICE ? LEAST_NICE : nice;
    return 0;
}

int sys_getrusage(int whose, vaddr usage)
{
    if (whose < RUSAGE_CHILDREN || whose > RUSAGE_THREAD)
        return -EINVAL;
    struct usage used =
        whose == RUSAGE_CHILDREN ? this_process()->children : process_usage(this_process(), false);
    return store_usage(usage, used) ? 0 : -EFAULT;
}
