/* What is here only because Linux's C library expects it. None of it has to do with paging. */
#include "kernel/syscall/syscall.h"

#include "kernel/lib/string.h"
#include "kernel/process/exec.h"
#include "kernel/unix/device.h"
#include "mm/core/swap.h"
#include "mm/space/lock.h"

/* For thread-local data. Only the base is used: the segment is always 4 GiB of ring 3 data. */
static int set_thread_area(vaddr description)
{
    struct {
        uint32_t entry, base, limit, flags;
    } area;
    if (!copy_from_user(&area, description, sizeof area))
        return -EFAULT;
    if (area.entry == UINT32_MAX) {
        area.entry = FIRST_THREAD_SEGMENT;
        while (area.entry < FIRST_THREAD_SEGMENT + THREAD_SEGMENTS &&
               current->context.segments[area.entry - FIRST_THREAD_SEGMENT])
            area.entry++;
        if (store(description, &area.entry, sizeof area.entry) < 0)
            return -EFAULT;
    }
    if (area.entry - FIRST_THREAD_SEGMENT >= THREAD_SEGMENTS)
        return -EINVAL;
    context_set_segment(&current->context, area.entry - FIRST_THREAD_SEGMENT, area.base);
    return 0;
}

/* Only the limit on open files can be changed. That on core dumps is always 0. */
static int limit(uint32_t resource, vaddr from, vaddr old_to, bool is_wide)
{
    enum { STACK = 3, CORE = 4, PROCESSES = 6, FILES = 7, LOCKED_BYTES = 8, RESOURCES = 16 };
    const uint64_t none = is_wide ? UINT64_MAX : UINT32_MAX;
    uint64_t most = resource == STACK          ? USER_TOP - STACK_BOTTOM
                    : resource == LOCKED_BYTES ? (uint64_t)LOCKED_MAX * PAGE_SIZE
                    : resource == PROCESSES    ? PROCESSES_MAX
                    : resource == FILES        ? FILES_MAX
                    : resource == CORE         ? 0
                                               : none;
    uint64_t old[2] = {resource == FILES ? this_process()->files.limit : most, most};
    uint64_t new[2] = {old[0], old[1]};
    size_t size = is_wide ? sizeof(uint64_t) : sizeof(uint32_t);
    if (from && (load(&new[0], from, size) < 0 || load(&new[1], from + size, size) < 0))
        return -EFAULT;
    if (resource >= RESOURCES || new[0] > new[1])
        return -EINVAL;
    if (new[1] > most)
        return -EPERM;
    if (resource == FILES)
        this_process()->files.limit = (uint32_t) new[0];
    else if (new[0] != most)
        return -ENOSYS;
    int result = store_if_wanted(old_to, &old[0], size);
    return result < 0 || !old_to ? result : store(old_to + size, &old[1], size);
}

/* The C library assumes that this cannot fail. Its qsort() asks how much RAM there is. */
static int sysinfo(vaddr to)
{
    struct {
        uint32_t uptime, loads[3];
        uint32_t ram, free_ram, shared_ram, buffer_ram, swap, free_swap;
        uint32_t processes, high_ram[2], unit, padding[2];
    } answer = {
        .uptime = (uint32_t)(time_now() / SECOND),
        .ram = frame_table_size,
        .free_ram = frames_in[FRAME_EMPTY],
        .swap = swap_slots,
        .free_swap = swap_slots - swap_slots_used,
        .processes = task_count,
        .unit = PAGE_SIZE,
    };
    return store(to, &answer, sizeof answer);
}

/* The C library assumes that times() cannot fail either. */
static int times(vaddr to)
{
    const struct usage *children = &this_process()->children;
    uint32_t used[] = {in_ticks(current->user_time), in_ticks(current->system_time),
                       in_ticks(children->user_time), in_ticks(children->system_time)};
    return store_if_wanted(to, used, sizeof used) < 0 ? -EFAULT : (int)in_ticks(time_now());
}

/* Older C libraries refuse to start unless the release is that of a Linux which they know. */
static int uname(vaddr to)
{
    static const char names[6][65] = {"Linux", "faultline", "6.1.0-faultline",
                                      VERSION, "i686",      "(none)"};
    return store(to, names, sizeof names);
}

/* sched_getaffinity(): there is one processor. */
static int list_processors(uint32_t size, vaddr to)
{
    uint32_t set = 1;
    if (!size || size % sizeof set)
        return -EINVAL;
    return store(to, &set, sizeof set) < 0 ? -EFAULT : (int)sizeof set;
}

static int pick_processors(vaddr from)
{
    uint8_t set = 0;
    return load(&set, from, sizeof set) < 0 ? -EFAULT : set & 1 ? 0 : -EINVAL;
}

/* Only gets and sets a process's name, by which busybox shows which of its programs it is. */
static int prctl(uint32_t request, vaddr at)
{
    enum { SET_NAME = 15, GET_NAME = 16 };
    char name[16] = {0};
    if (request == GET_NAME)
        return store(at, memcpy(name, current->name, min(strlen(current->name), sizeof name - 1)),
                     sizeof name);
    if (request != SET_NAME)
        return syscall_refuse(-EINVAL);
    if (copy_string_from_user(name, at, sizeof name - 1) == -EFAULT)
        return -EFAULT;
    memcpy(current->name, name, sizeof name);
    return 0;
}

/* Everyone is root, and stays so. -1 asks for no change. */
static int stay_root(uint32_t a, uint32_t b, uint32_t c)
{
    return a + 1 > 1 || b + 1 > 1 || c + 1 > 1 ? -ENOSYS : 0;
}

static int store_root(vaddr a, vaddr b, vaddr c)
{
    const uint32_t id = 0;
    bool failed = store(a, &id, sizeof id) || store(b, &id, sizeof id) || store(c, &id, sizeof id);
    return failed ? -EFAULT : 0;
}

int linux_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_set_thread_area:   return set_thread_area(a[0]);
    case SYS_ugetrlimit:        return limit(a[0], 0, a[1], false);
    case SYS_setrlimit:         return limit(a[0], a[1], 0, false);
    case SYS_prlimit64:         return a[0] && (int)a[0] != current->pid ? -EPERM
                                       : limit(a[1], a[2], a[3], true);
    case SYS_sysinfo:           return sysinfo(a[0]);
    case SYS_times:             return times(a[0]);
    case SYS_uname:             return uname(a[0]);
    case SYS_prctl:             return prctl(a[0], a[1]);
    case SYS_getrandom:         return a[2] > 7 ? -EINVAL : device_read_random(a[0], a[1]);
    case SYS_sched_getaffinity: return list_processors(a[1], a[2]);
    case SYS_sched_setaffinity: return pick_processors(a[2]);
    case SYS_gettid:
    case SYS_set_tid_address:   return current->pid;
    case SYS_setuid32:
    case SYS_setgid32:          return stay_root(a[0], 0, 0);
    case SYS_setreuid32:
    case SYS_setregid32:        return stay_root(a[0], a[1], 0);
    case SYS_setresuid32:
    case SYS_setresgid32:       return stay_root(a[0], a[1], a[2]);
    case SYS_getresuid32:
    case SYS_getresgid32:       return store_root(a[0], a[1], a[2]);
    case SYS_getuid32:
    case SYS_getgid32:
    case SYS_geteuid32:
    case SYS_getegid32:
    case SYS_getgroups32:       return 0;
    default:                    return -ENOSYS;
    }
    // clang-format on
}
