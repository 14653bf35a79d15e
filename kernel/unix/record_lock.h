/* Advisory locks on ranges of a file, as fcntl() and flock() take them. */
#pragma once

#include "kernel/unix/file.h"

enum lock_request { LOCK_TEST, LOCK_SET, LOCK_SET_WAITING }; /* F_GETLK, F_SETLK and F_SETLKW */

/*
 * fcntl(), where `at` is a struct flock or, if `is_wide`, a struct flock64; and flock(). A lock's
 * `owner` is a process or an open file. Both may sleep, and return 0 or a negative error.
 */
int record_lock_range(struct open_file *open, enum lock_request request, vaddr at, bool is_wide,
                      const void *owner);
int record_lock_file(const struct open_file *open, uint32_t request);

void record_locks_drop(const struct inode *inode, const void *owner);
