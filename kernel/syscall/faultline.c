/* Faultline's own calls, for the shell and for `faultline refs`. */
#include "kernel/syscall/syscall.h"

#include "kernel/base/settings.h"
#include "kernel/process/upcalls.h"
#include "kernel/unix/device.h"
#include "kernel/unix/terminal.h"
#include "mm/configure.h"
#include "mm/core/space.h"
#include "mm/core/swap.h"
#include "mm/watch/refs.h"
#include "mm/watch/stale.h"

static int sys_configure(vaddr settings, vaddr reply, uint32_t reply_size)
{
    char line[256];
    int result = copy_string_from_user(line, settings, sizeof line);
    if (result < 0)
        return result;
    struct message answer = {0};
    bool changed = configure_running(line, &answer);
    if (changed)
        settings_show(&answer);
    if (!copy_to_user(reply, answer.text, min(answer.length + 1, reply_size)))
        return -EFAULT;
    return changed ? 0 : -EINVAL;
}

static int sys_system_info(vaddr info)
{
    int32_t unspent = frames_unspent;
    struct system_info answer = {
        .counters = system_counters,
        .elapsed_us = time_now() / MICROSECOND,
        .user_us = cpu_use.user / MICROSECOND,
        .idle_us = cpu_use.idle / MICROSECOND,
        .frames = options.frames,
        .resident = frames_in[FRAME_RESIDENT] + frames_in[FRAME_HELD],
        .unspent = unspent > 0 ? (uint32_t)unspent : 0,
        .clean = frames_in[FRAME_CLEAN],
        .modified = frames_in[FRAME_MODIFIED] + frames_in[FRAME_WRITING],
        .swap_slots_used = swap_slots_used,
    };
    for_each_task (task) {
        if (task->residency.suspended)
            answer.suspended++;
        else if (task->waiting_for == WAIT_NONE)
            answer.runnable += task != current;
        else if (task->waiting_for <= WAIT_FRAME)
            answer.paging++;
    }
    return store(info, &answer, sizeof answer);
}

/* The field is zeroed already. */
static void copy_name(char *field, size_t size, const char *name)
{
    for (size_t i = 0; i + 1 < size && name[i]; i++)
        field[i] = name[i];
}

static int sys_process_info(int after_pid, vaddr info)
{
    const struct task *next = NULL;
    for_each_task (task)
        if (task->pid > after_pid && (!next || task->pid < next->pid))
            next = task;
    if (!next)
        return 0;

    struct process_info answer = {.nice = next->nice,
                                  .faults = next->counters.faults,
                                  .user_us = next->user_time / MICROSECOND};
    copy_name(answer.name, sizeof answer.name, next->name);
    copy_name(answer.state, sizeof answer.state, task_state_name(next));
    if (next->space) {
        answer.resident = next->space->resident;
        answer.locked = next->space->locked;
        answer.working_set = next->space->working_set;
    }
    int pid = next->pid;
    return copy_to_user(info, &answer, sizeof answer) ? pid : -EFAULT;
}

/* Files, and links to them, but not those of /proc or the links in /dev. */
static const struct name *listed_file(uint32_t index)
{
    for_each_inode (directory) {
        if (!inode_is(directory, S_IFDIR) || directory->pid)
            continue;
        bool has_devices = inode_parent(console_inode) == directory;
        for_each_name (name, directory)
            if ((inode_object(name->inode) || (inode_is(name->inode, S_IFLNK) && !has_devices)) &&
                !index--)
                return name;
    }
    return NULL;
}

static int sys_file_info(uint32_t index, vaddr info)
{
    const struct name *name = listed_file(index);
    if (!name)
        return -ENOENT;
    char buffer[PATH_MAX];
    struct message path = {0};
    if (name->directory != root)
        message_add(&path, "%s/", path_describe(name->directory, buffer) + 1);
    message_add(&path, "%s", name->text);
    const struct object *contents = tree_find_contents(path.text);
    struct file_info answer = {.size = !contents              ? 0
                                       : contents->size >> 32 ? UINT32_MAX
                                                              : (uint32_t)contents->size};
    copy_name(answer.name, sizeof answer.name, path.text);
    return store(info, &answer, sizeof answer);
}

static int sys_stale_entry(vaddr result)
{
    struct stale_story story;
    return stale_demonstrate(&story) ? store(result, &story, sizeof story) : -ENOMEM;
}

int faultline_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_configure:         return sys_configure(a[0], a[1], a[2]);
    case SYS_system_info:       return sys_system_info(a[0]);
    case SYS_process_info:      return sys_process_info((int)a[0], a[1]);
    case SYS_file_info:         return sys_file_info(a[0], a[1]);
    case SYS_set_foreground:    terminal_set_foreground((int)a[0]); return 0;
    case SYS_refs_begin:        return sys_refs_begin(a[0], a[1], a[2]);
    case SYS_refs_await:        return sys_refs_await(a[0]);
    case SYS_stale_entry:       return sys_stale_entry(a[0]);
    case SYS_refs_step:         return sys_refs_step(a[0]);
    default:                    return -ENOSYS;
    }
    // clang-format on
}
