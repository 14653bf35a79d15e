#include "kernel/unix/file.h"

#include "kernel/process/upcalls.h"
#include "kernel/unix/device.h"
#include "kernel/unix/record_lock.h"
#include "mm/core/heap.h"

static struct open_file console = {.users = 1, .flags = O_RDWR};

static struct file_table *my_table(void)
{
    return &this_process()->files;
}

struct open_file *file_get(int descriptor)
{
    return descriptor >= 0 && descriptor < FILES_MAX ? my_table()->open[descriptor] : NULL;
}

static int free_descriptor(uint32_t lowest)
{
    for (uint32_t descriptor = lowest; descriptor < my_table()->limit; descriptor++)
        if (!my_table()->open[descriptor])
            return (int)descriptor;
    return -EMFILE;
}

bool file_has_room(void)
{
    return free_descriptor(0) >= 0;
}

static int attach(int descriptor, struct open_file *open, bool close_on_exec)
{
    my_table()->open[descriptor] = open;
    my_table()->close_on_exec[descriptor] = close_on_exec;
    open->users++;
    return descriptor;
}

int file_open(struct inode *inode, uint32_t flags)
{
    int descriptor = free_descriptor(0);
    if (descriptor < 0)
        return descriptor;
    struct open_file *open = kernel_can_spare(1) ? heap_alloc(sizeof *open) : NULL;
    if (!open)
        return -ENOMEM;
    open->inode = inode_hold(inode);
    open->flags = flags & ~(O_CREAT | O_EXCL | O_NOCTTY | O_TRUNC | O_CLOEXEC);
    if (flags & O_PATH)
        open->flags |= O_ACCMODE; /* which is neither reading nor writing */
    attach(descriptor, open, flags & O_CLOEXEC);
    int result = inode->operations->open ? inode->operations->open(open) : 0;
    if (result < 0)
        file_close(descriptor);
    return result < 0 ? result : descriptor;
}

int file_close(int descriptor)
{
    struct open_file *open = file_get(descriptor);
    if (!open)
        return -EBADF;
    my_table()->open[descriptor] = NULL;
    record_locks_drop(open->inode, this_process());
    if (--open->users)
        return 0;
    record_locks_drop(open->inode, open);
    if (open->inode->operations->close)
        open->inode->operations->close(open);
    inode_release(open->inode);
    heap_free(open);
    return 0;
}

int file_duplicate_to(int descriptor, int target, bool close_on_exec)
{
    struct open_file *open = file_get(descriptor);
    if (!open || (uint32_t)target >= my_table()->limit)
        return -EBADF;
    if (target == descriptor)
        return target;
    file_close(target);
    return attach(target, open, close_on_exec);
}

int file_duplicate(int descriptor, uint32_t lowest, bool close_on_exec)
{
    int target = file_get(descriptor) ? free_descriptor(lowest) : -EBADF;
    return target < 0 ? target : attach(target, file_get(descriptor), close_on_exec);
}

int64_t file_locate(const struct open_file *open, int64_t distance, uint32_t whence)
{
    int64_t from = whence == SEEK_CUR   ? (int64_t)open->offset
                   : whence == SEEK_END ? file_size(open)
                                        : 0;
    if (whence > SEEK_END || distance < -from || distance > INT64_MAX - from)
        return -EINVAL;
    return from + distance;
}

unsigned file_poll(const struct open_file *open)
{
    return open->inode->operations->poll ? open->inode->operations->poll(open) : POLLIN | POLLOUT;
}

/* An ordinary file is locked throughout, so that a read sees all of a write or none of it. */
int file_transfer(struct transfer *transfer)
{
    struct inode *inode = transfer->open->inode;
    int (*operation)(struct transfer *) =
        transfer->write ? inode->operations->write : inode->operations->read;
    if (!operation)
        return inode_is(inode, S_IFDIR) ? -EISDIR : -EINVAL;
    if (inode_is(inode, S_IFREG) && !lock_acquire(&inode->lock, WAIT_PEER))
        return -EINTR;
    int result = operation(transfer);
    if (inode_is(inode, S_IFREG))
        lock_release(&inode->lock);
    return transfer->done ? (int)transfer->done : result;
}

bool transfer_copy(struct transfer *transfer, void *buffer, uint32_t size)
{
    bool copied = transfer->write ? copy_from_user(buffer, transfer->next, size)
                                  : copy_to_user(transfer->next, buffer, size);
    transfer_advance(transfer, copied ? size : 0);
    return copied;
}

void files_inherit(struct process *child, const struct process *parent)
{
    console.inode = console_inode;
    child->files = parent->files;
    if (parent == &kernel_process)
        child->files = (struct file_table){.open = {&console, &console, &console},
                                           .limit = FILES_MAX,
                                           .directory = root,
                                           .umask = 022};
    for (int descriptor = 0; descriptor < FILES_MAX; descriptor++)
        if (child->files.open[descriptor])
            child->files.open[descriptor]->users++;
    inode_hold(child->files.directory);
}

void files_close_on_exec(void)
{
    for (int descriptor = 0; descriptor < FILES_MAX; descriptor++)
        if (my_table()->close_on_exec[descriptor])
            file_close(descriptor);
}

void files_close_all(void)
{
    for (int descriptor = 0; descriptor < FILES_MAX; descriptor++)
        file_close(descriptor);
    inode_release(my_table()->directory);
    my_table()->directory = NULL;
}
