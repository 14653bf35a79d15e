/* The calls on descriptors. */
#include "kernel/syscall/syscall.h"

#include "kernel/lib/string.h"
#include "kernel/unix/pipe.h"
#include "kernel/unix/record_lock.h"
#include "kernel/unix/regular.h"
#include "kernel/unix/terminal.h"

enum { PARTS_MAX = 1024, O_LARGEFILE = 0x8000 };

/* Reads or writes at `*position`, or if that is NULL at the file's own offset. */
static int move(struct open_file *open, vaddr bytes, uint32_t size, int64_t *position, bool write)
{
    if (position && *position < 0)
        return -EINVAL;
    if (open && position && open->inode->operations->poll)
        return -ESPIPE;
    if (!open || !(write ? opened_to_write(open) : opened_to_read(open)))
        return -EBADF;
    if (bytes > USER_TOP || size > USER_TOP - bytes)
        return -EFAULT;
    uint64_t *offset = position ? (uint64_t *)position : &open->offset;
    if (size > INT64_MAX - *offset)
        return -EINVAL;
    return file_transfer(&(struct transfer){open, write, bytes, min(size, INT32_MAX), 0, offset});
}

/* readv() and writev(). Once a read has some bytes, it does not wait for more. */
static int move_parts(struct open_file *open, vaddr parts, uint32_t count, int64_t *position,
                      bool write)
{
    int result = count > PARTS_MAX ? -EINVAL : move(open, 0, 0, position, write);
    uint32_t done = 0;
    for (uint32_t i = 0; i < count && result >= 0 && sched_take_break(); i++) {
        struct {
            vaddr start;
            uint32_t size;
        } part = {0};
        if (done && !write && !(file_poll(open) & POLLIN))
            break;
        result = load(&part, parts + i * sizeof part, sizeof part);
        if (result == 0)
            result = part.size > INT32_MAX - done
                         ? -EINVAL
                         : move(open, part.start, part.size, position, write);
        done += result > 0 ? (uint32_t)result : 0;
        if ((uint32_t)result < part.size)
            break;
    }
    return done ? (int)done : result;
}

/* lseek() returns the new offset, and _llseek() stores it. A file counts as having no holes. */
static int seek(struct open_file *open, int64_t distance, uint32_t whence, const vaddr *result_to)
{
    if (!open || open->inode->operations->poll)
        return open ? -ESPIPE : -EBADF;
    int64_t offset = file_locate(open, distance, whence);
    if (whence == SEEK_DATA || whence == SEEK_HOLE)
        offset = distance < 0 || distance >= file_size(open) ? -ENXIO
                 : whence == SEEK_DATA                       ? distance
                                                             : file_size(open);
    if (offset < 0)
        return (int)offset;
    if (inode_is(open->inode, S_IFCHR))
        offset = 0;
    open->offset = (uint64_t)offset;
    if (result_to)
        return store(*result_to, &offset, sizeof offset);
    return offset > INT32_MAX ? -EOVERFLOW : (int)offset;
}

static int truncate(const struct open_file *open, int64_t size)
{
    if (size >= 0 && !open)
        return -EBADF;
    if (size < 0 || !inode_object(open->inode) || !opened_to_write(open))
        return -EINVAL;
    return regular_resize(open->inode, (uint64_t)size);
}

/* fallocate() only lengthens the file, and reserves no memory. */
static int allocate(const struct open_file *open, uint32_t mode, int64_t offset, int64_t length)
{
    if (!open || !opened_to_write(open))
        return -EBADF;
    if (mode)
        return syscall_refuse(-EOPNOTSUPP);
    if (offset < 0 || length <= 0 || !inode_object(open->inode))
        return inode_object(open->inode) ? -EINVAL : -ENODEV;
    uint64_t end = (uint64_t)offset + (uint64_t)length;
    return end > open->inode->object->size ? regular_resize(open->inode, end) : 0;
}

static int make_pipe(vaddr to, uint32_t flags)
{
    if (flags & ~(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    struct inode *inode = inode_create(S_IFIFO | 0600, &pipe_operations);
    if (!inode)
        return -ENOMEM;
    int ends[2] = {file_open(inode, O_RDONLY | flags), file_open(inode, O_WRONLY | flags)};
    inode_release(inode);
    int result = ends[0] < 0 ? ends[0] : ends[1] < 0 ? ends[1] : store(to, ends, sizeof ends);
    for (int i = 0; i < 2 && result < 0; i++)
        file_close(ends[i]);
    return result;
}

static int make_memory_file(vaddr name, uint32_t flags)
{
    enum { CLOSE_ON_EXEC = 1, ALLOW_SEALING = 2, PREFIX = sizeof "memfd:" - 1 };
    char label[NAME_MAX + 1] = "memfd:";
    int result = copy_string_from_user(label + PREFIX, name, sizeof label - PREFIX);
    if (result < 0 || flags & ~(CLOSE_ON_EXEC | ALLOW_SEALING))
        return result == -EFAULT ? result : -EINVAL;
    struct inode *inode = regular_create(0777, object_create(0), label);
    result = inode
                 ? file_open(inode, O_RDWR | O_LARGEFILE | (flags & CLOSE_ON_EXEC ? O_CLOEXEC : 0))
                 : -ENOMEM;
    inode_release(inode);
    return result;
}

static int fcntl(int descriptor, uint32_t request, uint32_t value)
{
    enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_GETLK64 = 12, F_OFD_GETLK = 36 };
    enum { F_DUPFD_CLOEXEC = 1030, F_GETPIPE_SZ = 1032, CHANGEABLE = O_APPEND | O_NONBLOCK };
    struct open_file *open = file_get(descriptor);
    struct file_table *table = &this_process()->files;
    if (!open)
        return -EBADF;
    switch (request) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return value < table->limit ? file_duplicate(descriptor, value, request != F_DUPFD)
                                    : -EINVAL;
    case F_GETFD:
        return table->close_on_exec[descriptor];
    case F_SETFD:
        table->close_on_exec[descriptor] = value & 1;
        return 0;
    case F_GETFL:
        return (int)open->flags;
    case F_SETFL:
        open->flags = (open->flags & ~CHANGEABLE) | (value & CHANGEABLE);
        return 0;
    case F_GETLK ... F_GETLK + LOCK_SET_WAITING:
        return record_lock_range(open, request - F_GETLK, value, false, this_process());
    case F_GETLK64 ... F_GETLK64 + LOCK_SET_WAITING:
        return record_lock_range(open, request - F_GETLK64, value, true, this_process());
    case F_OFD_GETLK ... F_OFD_GETLK + LOCK_SET_WAITING:
        return record_lock_range(open, request - F_OFD_GETLK, value, true, open);
    case F_GETPIPE_SZ:
        return inode_is(open->inode, S_IFIFO) ? PIPE_SIZE : -EBADF;
    default:
        return -EINVAL;
    }
}

static int control_device(const struct open_file *open, uint32_t request, vaddr argument)
{
    enum { FIONREAD = 0x541b };
    if (!open)
        return -EBADF;
    if (open->inode->operations == &terminal_operations)
        return terminal_control(request, argument);
    if (request != FIONREAD || !(inode_is(open->inode, S_IFIFO) || inode_object(open->inode)))
        return -ENOTTY;
    uint32_t waiting = inode_is(open->inode, S_IFIFO)
                           ? pipe_bytes_waiting(open->inode)
                           : (uint32_t)(file_size(open) - (int64_t)open->offset);
    return store(argument, &waiting, sizeof waiting);
}

/* Linux's struct linux_dirent64. `next` is the offset of the entry that follows. */
struct entry {
    uint64_t inode, next;
    uint16_t size;
    uint8_t type;
    char name[NAME_MAX + 6];
};

/* The first entry at or after an offset. With none, its size is 0. */
static void find_entry(struct inode *directory, uint64_t offset, struct entry *entry)
{
    const struct name *name = offset < 2 ? NULL : name_from(directory, offset);
    *entry = (struct entry){0};
    if ((offset >= 2 && !name) || !inode_parent(directory))
        return;
    const struct inode *inode = name ? name->inode : offset ? inode_parent(directory) : directory;
    const char *text = name ? name->text : offset ? ".." : ".";
    offset = name ? name->serial : offset;
    size_t size = offsetof(struct entry, name) + strlen(text) + 1;
    *entry = (struct entry){inode->number, offset + 1, (size + 7) & ~7U, inode->mode >> 12, {0}};
    memcpy(entry->name, text, strlen(text));
}

static int read_directory(struct open_file *open, vaddr to, uint32_t size)
{
    if (!open || !inode_is(open->inode, S_IFDIR))
        return open ? -ENOTDIR : -EBADF;
    if (open->inode->operations->refresh)
        open->inode->operations->refresh(open->inode);
    uint32_t done = 0;
    for (struct entry entry; sched_take_break(); done += entry.size) {
        find_entry(open->inode, open->offset, &entry);
        if (!entry.size)
            break;
        int result = entry.size > size - done ? -EINVAL : store(to + done, &entry, entry.size);
        if (result < 0)
            return done ? (int)done : result;
        open->offset = entry.next;
    }
    return (int)done;
}

int file_call(uint32_t number, const uint32_t a[])
{
    int file = (int)a[0];
    struct open_file *open = file_get(file); /* for most calls; NULL if it is not open */
    int64_t position = wide(a[4], a[3]);
    // clang-format off
    switch (number) {
    case SYS_read:          return move(open, a[1], a[2], NULL, false);
    case SYS_write:         return move(open, a[1], a[2], NULL, true);
    case SYS_pread64:       return move(open, a[1], a[2], &position, false);
    case SYS_pwrite64:      return move(open, a[1], a[2], &position, true);
    case SYS_readv:         return move_parts(open, a[1], a[2], NULL, false);
    case SYS_writev:        return move_parts(open, a[1], a[2], NULL, true);
    case SYS_preadv:        return move_parts(open, a[1], a[2], &position, false);
    case SYS_pwritev:       return move_parts(open, a[1], a[2], &position, true);
    case SYS_lseek:         return seek(open, (int32_t)a[1], a[2], NULL);
    case SYS__llseek:       return seek(open, wide(a[1], a[2]), a[4], &a[3]);
    case SYS_ftruncate:     return truncate(open, (int32_t)a[1]);
    case SYS_ftruncate64:   return truncate(open, wide(a[2], a[1]));
    case SYS_fallocate:     return allocate(open, a[1], wide(a[3], a[2]), wide(a[5], a[4]));
    case SYS_getdents64:    return read_directory(open, a[1], a[2]);

    case SYS_close:         return file_close(file);
    case SYS_dup:           return file_duplicate(file, 0, false);
    case SYS_dup2:          return file_duplicate_to(file, (int)a[1], false);
    case SYS_dup3:          return a[0] == a[1] || a[2] & ~O_CLOEXEC ? -EINVAL
                                   : file_duplicate_to(file, (int)a[1], a[2]);
    case SYS_pipe:          return make_pipe(a[0], 0);
    case SYS_pipe2:         return make_pipe(a[0], a[1]);
    case SYS_memfd_create:  return make_memory_file(a[0], a[1]);
    case SYS_fcntl:
    case SYS_fcntl64:       return fcntl(file, a[1], a[2]);
    case SYS_flock:         return open ? record_lock_file(open, a[1]) : -EBADF;
    case SYS_ioctl:         return control_device(open, a[1], a[2]);

    /* There is no disk to wait for. */
    case SYS_fsync:
    case SYS_fdatasync:
    case SYS_fadvise64:
    case SYS_fadvise64_64:  return !open ? -EBADF : open->inode->operations->poll ? -EINVAL : 0;
    case SYS_sync:          return 0;
    /* After this answer, which Linux too may give, programs fall back on read() and write(). */
    case SYS_sendfile:
    case SYS_sendfile64:    return -EINVAL;
    default:                return -ENOSYS;
    }
    // clang-format on
}
