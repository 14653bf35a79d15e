#include "kernel/unix/record_lock.h"

#include "kernel/unix/event.h"
#include "mm/core/heap.h"

enum { LOCKS_MAX = 2048 }; /* in the whole system, so that one list will do */

enum lock_type { LOCK_SHARED, LOCK_EXCLUSIVE, LOCK_NONE }; /* F_RDLCK, F_WRLCK and F_UNLCK */

struct record_lock {
    struct link link;
    const struct inode *inode;
    const void *owner;
    int pid;       /* -1 if the owner is an open file */
    bool by_flock; /* the two calls do not see each other's locks */
    enum lock_type type;
    uint64_t start, end;
};

static struct link locks = LIST_INIT(locks);
static unsigned lock_count;

#define for_each_lock(name) list_for_each (name, &locks, struct record_lock, link)

static bool overlap(const struct record_lock *a, const struct record_lock *b, bool or_touch)
{
    return a->inode == b->inode && a->by_flock == b->by_flock && a->start < b->end + or_touch &&
           b->start < a->end + or_touch;
}

/* Someone else's lock that stands in the way, or NULL. */
static const struct record_lock *conflict(const struct record_lock *wanted)
{
    for_each_lock (lock)
        if (lock->owner != wanted->owner && overlap(lock, wanted, false) &&
            wanted->type != LOCK_NONE &&
            (lock->type == LOCK_EXCLUSIVE || wanted->type == LOCK_EXCLUSIVE))
            return lock;
    return NULL;
}

static void drop(struct record_lock *lock)
{
    list_remove(&lock->link);
    heap_free(lock);
    lock_count--;
}

/* A process that waits for a lock awaits its owner. A deadlock is a chain of those back to us. */
static bool would_deadlock(const void *owner)
{
    for (unsigned steps = 0; steps < task_count && owner && owner != this_process(); steps++) {
        const void *next = NULL;
        for_each_process (process)
            if (process == owner && process->task.waiting_for == WAIT_PEER)
                next = process->awaited;
        owner = next;
    }
    return owner == this_process();
}

static bool add(struct record_lock model)
{
    struct record_lock *lock =
        lock_count < LOCKS_MAX && kernel_can_spare(1) ? heap_alloc(sizeof *lock) : NULL;
    if (lock) {
        *lock = model;
        list_append(&locks, &lock->link);
        lock_count++;
    }
    return lock;
}

/* Of the owner's other locks, those of the same type are joined to this one, and the rest cut. */
static bool replace(struct record_lock new)
{
    for_each_lock (old) {
        if (old->owner != new.owner || !overlap(old, &new, old->type == new.type))
            continue;
        if (old->type == new.type) {
            new.start = old->start < new.start ? old->start : new.start;
            new.end = old->end > new.end ? old->end : new.end;
        }
        struct record_lock after = *old;
        after.start = new.end;
        if (after.start < after.end && !add(after))
            return false;
        old->end = new.start;
        if (old->start >= old->end)
            drop(old);
    }
    return new.type == LOCK_NONE || add(new);
}

static int set(const struct record_lock *wanted, bool wait)
{
    for (const struct record_lock *other; (other = conflict(wanted));) {
        if (!wait)
            return -EAGAIN;
        if (wanted->owner == this_process() && would_deadlock(other->owner))
            return -EDEADLK;
        int result = event_wait(other->owner, WAIT_PEER, FOREVER);
        if (result < 0)
            return result;
    }
    event_announce(wanted->owner);
    return (wanted->type == LOCK_NONE || files_may_grow()) && replace(*wanted) ? 0 : -ENOLCK;
}

void record_locks_drop(const struct inode *inode, const void *owner)
{
    for_each_lock (lock) {
        if (lock->inode == inode && lock->owner == owner) {
            drop(lock);
            event_announce(owner);
        }
    }
}

/* Linux's struct flock64, and struct flock. */
struct wide_range {
    uint16_t type, whence;
    int64_t start, length;
    int32_t pid;
};
struct narrow_range {
    uint16_t type, whence;
    int32_t start, length, pid;
};

static int lock_range(struct open_file *open, enum lock_request request, struct wide_range *range,
                      const void *owner)
{
    int64_t start = file_locate(open, range->start, range->whence);
    int64_t length = range->length;
    if (start < 0 || length < -start ||
        range->type > (request == LOCK_TEST ? LOCK_EXCLUSIVE : LOCK_NONE))
        return -EINVAL;
    if (length > 0 && length - 1 > INT64_MAX - start)
        return -EOVERFLOW;
    const uint64_t no_end = (uint64_t)INT64_MAX + 1;
    struct record_lock wanted = {
        .inode = open->inode,
        .owner = owner,
        .pid = owner == open ? -1 : current->pid,
        .type = range->type,
        .start = (uint64_t)(length < 0 ? start + length : start),
        .end = length ? (uint64_t)start + (uint64_t)(length < 0 ? 0 : length) : no_end};
    if (request != LOCK_TEST) {
        bool allowed = wanted.type == LOCK_NONE ||
                       (wanted.type == LOCK_SHARED ? opened_to_read(open) : opened_to_write(open));
        return allowed ? set(&wanted, request == LOCK_SET_WAITING) : -EBADF;
    }
    const struct record_lock *other = conflict(&wanted);
    range->type = LOCK_NONE;
    if (other)
        *range = (struct wide_range){
            other->type, SEEK_SET, (int64_t)other->start,
            other->end == no_end ? 0 : (int64_t)(other->end - other->start), other->pid};
    return 0;
}

int record_lock_range(struct open_file *open, enum lock_request request, vaddr at, bool is_wide,
                      const void *owner)
{
    struct wide_range range = {0};
    struct narrow_range narrow = {0};
    if (is_wide ? load(&range, at, sizeof range) : load(&narrow, at, sizeof narrow))
        return -EFAULT;
    if (!is_wide)
        range = (struct wide_range){narrow.type, narrow.whence, narrow.start, narrow.length,
                                    narrow.pid};
    int result = lock_range(open, request, &range, owner);
    if (result < 0 || request != LOCK_TEST)
        return result;
    narrow = (struct narrow_range){range.type, range.whence, (int32_t)range.start,
                                   (int32_t)range.length, range.pid};
    return is_wide ? store(at, &range, sizeof range) : store(at, &narrow, sizeof narrow);
}

int record_lock_file(const struct open_file *open, uint32_t request)
{
    enum { SHARED = 1, EXCLUSIVE = 2, NO_WAIT = 4, UNLOCK = 8 };
    uint32_t kind = request & ~NO_WAIT;
    if (kind != SHARED && kind != EXCLUSIVE && kind != UNLOCK)
        return -EINVAL;
    struct record_lock wanted = {
        .inode = open->inode, .owner = open, .by_flock = true, .type = LOCK_NONE, .end = 1};
    set(&wanted, false); /* unlock first, or two that change their locks could deadlock */
    wanted.type = kind == SHARED ? LOCK_SHARED : LOCK_EXCLUSIVE;
    return kind == UNLOCK ? 0 : set(&wanted, !(request & NO_WAIT));
}
