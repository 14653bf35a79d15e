/*
 * System calls. Each returns its result, or a negative error. Any that touches the program's memory
 * may sleep.
 */
#pragma once

#include "kernel/abi.h"
#include "kernel/unix/file.h"
#include "kernel/unix/path.h"
#include "kernel/x86/trap_frame.h"
#include "mm/space/usercopy.h"

void syscall_handle(struct trap *trap);

/* Notes, for the summary, that the current call asks for what Faultline lacks. Returns `error`. */
int syscall_refuse(int error);

/* Copy an argument in from the program, and an answer out to it. Each gives 0 or -EFAULT. */
static inline int load(void *argument, vaddr from, size_t size)
{
    return copy_from_user(argument, from, size) ? 0 : -EFAULT;
}

static inline int store(vaddr to, const void *answer, size_t size)
{
    return copy_to_user(to, answer, size) ? 0 : -EFAULT;
}

static inline int store_if_wanted(vaddr to, const void *answer, size_t size)
{
    return to ? store(to, answer, size) : 0;
}

/* An argument that takes two registers. */
static inline int64_t wide(uint32_t high, uint32_t low)
{
    return (int64_t)((uint64_t)high << 32 | low);
}

/* memory.c */
int sys_brk(vaddr end);
int sys_mmap2(vaddr hint, uint32_t length, uint32_t rights, uint32_t flags, int descriptor,
              uint32_t first_page);
int sys_munmap(vaddr start, uint32_t length);
int sys_mprotect(vaddr start, uint32_t length, uint32_t rights);
int sys_madvise(vaddr start, uint32_t length, uint32_t advice);
int sys_mincore(vaddr start, uint32_t length, vaddr vector);
int sys_munlock(vaddr start, uint32_t length);
int sys_mlock2(vaddr start, uint32_t length, uint32_t flags);
int sys_mlockall(uint32_t flags);
int sys_munlockall(void);
int sys_mremap(vaddr from, uint32_t old_length, uint32_t new_length, uint32_t flags, vaddr to);
int sys_remap_file_pages(vaddr address, uint32_t length, uint32_t rights, uint32_t first_page,
                         uint32_t flags);
int sys_msync(vaddr start, uint32_t length, uint32_t flags);

/* process.c */
int sys_fork(vaddr stack, vaddr store_pid_at, bool lend);
int sys_execve(int at, vaddr path, vaddr arguments, vaddr environment, uint32_t flags);
int sys_wait4(int pid, vaddr status, uint32_t flags, vaddr usage);
int sys_waitid(uint32_t kind, int id, vaddr info, uint32_t flags, vaddr usage);
int sys_getppid(void);
int sys_getpgid(int pid);
int sys_setsid(void);
int sys_setpgid(int pid, int job);
int sys_getpriority(uint32_t which, int pid);
int sys_setpriority(uint32_t which, int pid, int nice);
int sys_getrusage(int whose, vaddr usage);

/* Each of these files has a table of its own, and gives -ENOSYS for a call that is not in it. */
int time_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d);
int signal_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d);
int file_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e,
              uint32_t f);
int path_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e);
int status_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e);
int linux_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e);
int poll_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e,
              uint32_t f);

/* time.c. A deadline is given as a length of time from now, or as NULL for never. */
enum time_form { TIMEVAL, TIMESPEC, TIMESPEC64 };
int load_time(nanoseconds *time, vaddr from, enum time_form form);
int store_time(vaddr to, nanoseconds time, enum time_form form);
int load_deadline(nanoseconds *deadline, vaddr from, enum time_form form);

/* signal.c: the signals of that set, and no others, are blocked until the call ends. */
int block_during_call(vaddr set_at, uint32_t size);

/* futex.c */
int sys_futex(vaddr word, uint32_t operation, uint32_t value, vaddr timeout, enum time_form form,
              uint32_t bits);

/* path.c. With AT_EMPTY_PATH and no path, it is the descriptor `at` itself. Nothing is held. */
enum { AT_FDCWD = -100, AT_SYMLINK_NOFOLLOW = 0x100, AT_EMPTY_PATH = 0x1000 };
int find_inode(int at, vaddr path, uint32_t flags, struct inode **inode);

/* fcntl.c */
int sys_fcntl(int descriptor, uint32_t request, uint32_t value);
int sys_flock(int descriptor, uint32_t request);

/* faultline.c */
int sys_configure(vaddr settings, vaddr reply, uint32_t reply_size);
int sys_system_info(vaddr info);
int sys_process_info(int after_pid, vaddr info);
int sys_file_info(uint32_t index, vaddr info);
int sys_stale_entry(vaddr result);
int sys_refs_begin(vaddr header, uint32_t process, uint32_t columns);
int sys_refs_await(uint32_t words);
int sys_refs_step(uint32_t word);
