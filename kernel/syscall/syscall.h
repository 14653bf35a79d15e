/*
 * System calls. Each returns its result, or a negative error. Any that touches the program's memory
 * may sleep.
 */
#pragma once

#include "kernel/unix/event.h"
#include "kernel/unix/file.h"
#include "kernel/unix/path.h"

void syscall_handle(struct trap *trap);

/* Notes, for the summary, that the current call asks for what Faultline lacks. Returns `error`. */
int syscall_refuse(int error);

/* An argument that takes two registers. */
static inline int64_t wide(uint32_t high, uint32_t low)
{
    return (int64_t)((uint64_t)high << 32 | low);
}

/* Each file has a table of calls, and gives -ENOSYS for any other. `a` is the six arguments. */
typedef int call_table(uint32_t number, const uint32_t a[]);
call_table memory_call, process_call, file_call, path_call, status_call, poll_call, signal_call,
    futex_call, time_call, linux_call, faultline_call;

/* time.c. A program gives a deadline as a length of time from now, or as NULL for never. */
enum time_form { TIMEVAL, TIMESPEC, TIMESPEC64 };
int load_time(nanoseconds *time, vaddr from, enum time_form form);
int store_time(vaddr to, nanoseconds time, enum time_form form);
int load_deadline(nanoseconds *deadline, vaddr from, enum time_form form);

/* signal.c: the signals of that set, and no others, are blocked until the call ends. */
int block_during_call(vaddr set_at, uint32_t size);

/* path.c. No reference is taken, so the inode may be gone once the caller has slept. */
struct lookup {
    struct inode *inode; /* NULL if there is an error */
    int error;
};

/* A relative path starts at the directory that descriptor `at` is open on, or the current one. */
enum { AT_FDCWD = -100, AT_SYMLINK_NOFOLLOW = 0x100, AT_EMPTY_PATH = 0x1000 };
struct lookup by_path_at(int at, vaddr path, uint32_t flags);
struct lookup by_path(vaddr path, uint32_t flags);
struct lookup by_descriptor(int descriptor);
