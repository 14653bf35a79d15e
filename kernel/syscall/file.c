/* The calls on descriptors. */
#include "kernel/syscall/syscall.h"

#include "kernel/lib/string.h"
#include "kernel/unix/path.h"
#include "kernel/unix/pipe.h"
#include "kernel/unix/regular.h"
#include "kernel/unix/terminal.h"

enum { PARTS_MAX = 1024, O_LARGEFILE = 0x8000 };

/* At `*position`, or with NULL at the file's own offset. */
static int move(int descriptor, vaddr bytes, uint32_t size, int64_t *position, bool write)
{
    struct open_file *open = file_get(descriptor);
    if (position && *position < 0)
        return -EINVAL;
    if (open && position && open->inode->operations->poll)
        return -ESPIPE;
    if (!open || !(write ? opened_to_write(open) : opened_to_read(open)))
        return -EBADF;
    if (bytes > USER_TOP || size > USER_TOP - bytes)
        return -EFAULT;
    if (size > INT64_MAX - (position ? (uint64_t)*position : open->offset))
        return -EINVAL;
    transfer *operation = write ? open->inode->operations->write : open->inode->operations->read;
    if (!operation)
        return inode_is(open->inode, S_IFDIR) ? -EISDIR : -EINVAL;
    return operation(open, bytes, min(size, INT32_MAX),
                     position ? (uint64_t *)position : &open->offset);
}

static int move_parts(int descriptor, vaddr parts, uint32_t count, int64_t *position, bool write)
{
    int result = count > PARTS_MAX ? -EINVAL : move(descriptor, 0, 0, position, write);
    uint32_t done = 0;
    for (uint32_t i = 0; i < count && result >= 0 && sched_take_break(); i++) {
        struct {
            vaddr start;
            uint32_t size;
        } part = {0};
        if (done && !write && !(file_poll(file_get(descriptor)) & POLLIN))
            break;
        result = load(&part, parts + i * sizeof part, sizeof part);
        if (result == 0)
            result = part.size > INT32_MAX - done
                         ? -EINVAL
                         : move(descriptor, part.start, part.size, position, write);
        done += result > 0 ? (uint32_t)result : 0;
        if ((uint32_t)result < part.size)
            break;
    }
    return done ? (int)done : result;
}

/* lseek() returns the new offset, and _llseek() stores it. A file counts as having no holes. */
static int seek(int descriptor, int64_t distance, uint32_t whence, const vaddr *result_to)
{
    struct open_file *open = file_get(descriptor);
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

static int truncate(int descriptor, int64_t size)
{
    const struct open_file *open = file_get(descriptor);
    if (size >= 0 && !open)
        return -EBADF;
    if (size < 0 || !inode_object(open->inode) || !opened_to_write(open))
        return -EINVAL;
    return regular_resize(open->inode, (uint64_t)size);
}

/* It only lengthens the file: as everywhere, memory is not reserved. */
static int allocate(int descriptor, uint32_t mode, int64_t offset, int64_t length)
{
    const struct open_file *open = file_get(descriptor);
    if (!open || !opened_to_write(open))
        return -EBADF;
    if (mode)
        return syscall_refuse(-EOPNOTSUPP);
    if (offset < 0 || length <= 0 || !inode_object(open->inode))
        return inode_object(open->inode) ? -EINVAL : -ENODEV;
    uint64_t end = (uint64_t)offset + (uint64_t)length;
    return end > open->inode->object->size ? regular_resize(open->inode, end) : 0;
}

/* There is no disk to wait for. */
static int synchronize(int descriptor)
{
    const struct open_file *open = file_get(descriptor);
    return !open ? -EBADF : open->inode->operations->poll ? -EINVAL : 0;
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

static int control_device(int descriptor, uint32_t request, vaddr argument)
{
    enum { FIONREAD = 0x541b };
    const struct open_file *open = file_get(descriptor);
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

static int read_directory(int descriptor, vaddr to, uint32_t size)
{
    struct open_file *open = file_get(descriptor);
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

int file_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e,
              uint32_t f)
{
    int file = (int)a;
    int64_t position = wide(e, d);
    // clang-format off
    switch (number) {
    case SYS_read:          return move(file, b, c, NULL, false);
    case SYS_write:         return move(file, b, c, NULL, true);
    case SYS_pread64:       return move(file, b, c, &position, false);
    case SYS_pwrite64:      return move(file, b, c, &position, true);
    case SYS_readv:         return move_parts(file, b, c, NULL, false);
    case SYS_writev:        return move_parts(file, b, c, NULL, true);
    case SYS_preadv:        return move_parts(file, b, c, &position, false);
    case SYS_pwritev:       return move_parts(file, b, c, &position, true);
    case SYS_lseek:         return seek(file, (int32_t)b, c, NULL);
    case SYS__llseek:       return seek(file, wide(b, c), e, &d);
    case SYS_ftruncate:     return truncate(file, (int32_t)b);
    case SYS_ftruncate64:   return truncate(file, wide(c, b));
    case SYS_fallocate:     return allocate(file, b, wide(d, c), wide(f, e));
    case SYS_getdents64:    return read_directory(file, b, c);

    case SYS_close:         return file_close(file);
    case SYS_dup:           return file_duplicate(file, 0, false);
    case SYS_dup2:          return file_duplicate_to(file, (int)b, false);
    case SYS_dup3:          return a == b || c & ~O_CLOEXEC ? -EINVAL
                                   : file_duplicate_to(file, (int)b, c);
    case SYS_pipe:          return make_pipe(a, 0);
    case SYS_pipe2:         return make_pipe(a, b);
    case SYS_memfd_create:  return make_memory_file(a, b);
    case SYS_fcntl:
    case SYS_fcntl64:       return sys_fcntl(file, b, c);
    case SYS_flock:         return sys_flock(file, b);
    case SYS_ioctl:         return control_device(file, b, c);

    case SYS_fsync:
    case SYS_fdatasync:
    case SYS_fadvise64:
    case SYS_fadvise64_64:  return synchronize(file);
    case SYS_sync:          return 0;
    /* After this answer, which Linux too may give, programs fall back on read() and write(). */
    case SYS_sendfile:
    case SYS_sendfile64:    return -EINVAL;
    default:                return -ENOSYS;
    }
    // clang-format on
}
