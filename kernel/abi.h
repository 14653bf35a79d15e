/*
 * What programs and the kernel agree on. A call is `int 0x80`, with its number in EAX and its
 * arguments in EBX, ECX, EDX, ESI, EDI and EBP. Numbers and layouts are those of Linux on the i386,
 * but for the few calls that are Faultline's own.
 */
#pragma once

#include "kernel/base/calls.h"
#include "kernel/base/counters.h"
#include "kernel/base/errors.h"

enum system_call {
    LINUX_CALLS,

    SYS_configure = 0x4600, /* (settings, reply, size): "KEY=VALUE ..."; the reply is the result */
    SYS_system_info,        /* (struct system_info *) */
    SYS_process_info,       /* (after_pid, struct process_info *): the next process's id, or 0 */
    SYS_file_info,          /* (index, struct file_info *) */
    SYS_set_foreground,     /* (job): whom Ctrl-C kills */
    SYS_refs_begin,         /* see mm/watch/refs.h */
    SYS_refs_step,
    SYS_refs_await,
    SYS_stale_entry, /* (struct stale_story *): see mm/watch/stale.h */
};

enum { EVERY_JOB = -1 }; /* for SYS_set_foreground: all but the shell */

enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2, PROT_EXEC = 4 };
enum {
    MAP_SHARED = 0x01,
    MAP_PRIVATE = 0x02,
    MAP_FIXED = 0x10,
    MAP_ANONYMOUS = 0x20,
    MAP_LOCKED = 0x2000,
    MAP_POPULATE = 0x8000,
    MAP_FIXED_NOREPLACE = 0x100000
};
enum { MADV_WILLNEED = 3, MADV_DONTNEED = 4, MADV_FREE = 8, MADV_COLD = 20, MADV_PAGEOUT = 21 };
enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2, MREMAP_DONTUNMAP = 4 };
enum { MS_ASYNC = 1, MS_INVALIDATE = 2, MS_SYNC = 4 };
enum { O_RDONLY = 0, O_WRONLY = 1, O_RDWR = 2, O_ACCMODE = 3, O_CREAT = 0x40, O_EXCL = 0x80 };
enum { O_NOCTTY = 0x100, O_TRUNC = 0x200, O_APPEND = 0x400, O_NONBLOCK = 0x800 };
enum { O_DIRECTORY = 0x10000, O_NOFOLLOW = 0x20000, O_CLOEXEC = 0x80000, O_PATH = 0x200000 };
enum { O_TMPFILE = 0x400000 };
enum { SEEK_SET, SEEK_CUR, SEEK_END, SEEK_DATA, SEEK_HOLE };
enum { WNOHANG = 1 };
enum { RUSAGE_CHILDREN = -1, RUSAGE_SELF = 0, RUSAGE_THREAD = 1 };
enum {
    CLOCK_MONOTONIC = 1,
    CLOCK_PROCESS_CPUTIME_ID = 2,
    CLOCK_THREAD_CPUTIME_ID = 3,
    CLOCK_BOOTTIME = 7
};

struct timespec32 {
    int32_t seconds, nanoseconds;
};

struct rusage {
    struct {
        uint32_t seconds, microseconds;
    } user_time, system_time;
    uint32_t most_resident_kib, unused_sizes[3];
    uint32_t minor_faults, major_faults;
    uint32_t unused_counts[8];
};

struct system_info {
    struct counters counters;
    uint64_t elapsed_us, user_us, idle_us;
    uint32_t frames, resident, unspent, clean, modified;
    uint32_t swap_slots_used;
    uint32_t runnable, paging, suspended; /* processes */
};

struct process_info {
    char name[16], state[12];
    int32_t nice;
    uint32_t resident, locked, working_set;
    uint64_t faults, user_us;
};

/* Three reads of one page: before its entry is changed, after that, and after a flush. */
struct stale_story {
    uint32_t address;
    struct stale_look {
        uint32_t in_table, read_from; /* the frame that the entry names; the one that was read */
    } before, changed, flushed;
};

struct file_info {
    char name[104];
    uint32_t size;
};
