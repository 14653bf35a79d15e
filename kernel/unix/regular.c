#include "kernel/unix/regular.h"

#include "kernel/unix/file.h"
#include "mm/file_io.h"

/* A fault on the program's page may evict the file's page, so bytes go through a buffer. */
static int move_part(const struct transfer *transfer, char *buffer, uint32_t size)
{
    struct object *object = transfer->open->inode->object;
    size = min(size, PAGE_SIZE - *transfer->offset % PAGE_SIZE);
    if (!transfer->write) {
        int done = object_read(object, *transfer->offset, buffer, size);
        return done <= 0 || copy_to_user(transfer->next, buffer, (size_t)done) ? done : -EFAULT;
    }
    if (!copy_from_user(buffer, transfer->next, size))
        return -EFAULT;
    return object_write(object, *transfer->offset, buffer, size);
}

static int move(struct transfer *transfer)
{
    struct inode *inode = transfer->open->inode;
    if (transfer->write && transfer->open->flags & O_APPEND && transfer->left)
        *transfer->offset = inode->object->size;
    char small[256];
    char *page = transfer->left > sizeof small && kernel_can_spare(1) ? kernel_page_alloc() : NULL;
    char *buffer = page ? page : small;
    int result = 0;
    while (transfer_goes_on(transfer)) {
        uint32_t part = min(transfer->left, page ? PAGE_SIZE : sizeof small);
        uint32_t in_page = PAGE_SIZE - transfer->next % PAGE_SIZE;
        result = move_part(transfer, buffer, part);
        if (result == -EFAULT && in_page < part) /* what comes before a bad page still counts */
            result = move_part(transfer, buffer, in_page);
        if (result <= 0)
            break;
        transfer_advance(transfer, (uint32_t)result);
        *transfer->offset += (uint32_t)result;
    }
    if (page)
        kernel_page_free(page);
    if (transfer->write && transfer->done)
        inode->modified = time_now();
    return result < 0 ? result : 0;
}

struct inode *regular_create(uint32_t permissions, struct object *object, const char *label)
{
    static const struct operations operations = {.read = move, .write = move};
    struct inode *inode = object && object_set_name(object, label)
                              ? inode_create(S_IFREG | (permissions & PERMISSIONS), &operations)
                              : NULL;
    if (!inode) {
        object_release(object);
        return NULL;
    }
    inode->object = object;
    object->inode = inode;
    return inode;
}

int regular_resize(struct inode *inode, uint64_t size)
{
    int result = -EINTR;
    inode_hold(inode);
    if (lock_acquire(&inode->lock, WAIT_PEER)) {
        result = object_resize(inode->object, size);
        inode->modified = time_now();
        lock_release(&inode->lock);
    }
    inode_release(inode);
    return result;
}

bool regular_is_running(const struct inode *inode)
{
    for_each_task (task)
        if (task->program && task->program == inode_object(inode) && !task_has_ended(task))
            return true;
    return false;
}
