/* Advisory locks on ranges of a file, as fcntl() and flock() take them. */
#pragma once

#include "kernel/unix/inode.h"

enum lock_type { LOCK_SHARED, LOCK_EXCLUSIVE, LOCK_NONE }; /* F_RDLCK, F_WRLCK and F_UNLCK */

struct record_lock {
    struct link link;
    const struct inode *inode;
    const void *owner; /* a process, or an open file */
    int pid;           /* -1 for an open file */
    bool by_flock;     /* the two calls do not see each other's locks */
    enum lock_type type;
    uint64_t start, end;
};

/* Someone else's lock that stands in the way, or NULL. */
const struct record_lock *record_lock_conflict(const struct record_lock *wanted);

/* Replaces the owner's locks on the range. May sleep, if `wait`. Returns 0 or an error. */
int record_lock_set(const struct record_lock *wanted, bool wait);

void record_locks_drop(const struct inode *inode, const void *owner);
