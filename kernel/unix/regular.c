#include "kernel/unix/regular.h"

#include "kernel/unix/file.h"
#include "mm/file_io.h"
#include "mm/space/usercopy.h"

/* Reaching the program's page may evict the file's, so bytes go by way of a buffer. */
static int move_part(struct object *object, uint64_t offset, vaddr bytes, char *buffer,
                     uint32_t size, bool write)
{
    size = min(size, PAGE_SIZE - offset % PAGE_SIZE);
    if (!write) {
        int done = object_read(object, offset, buffer, size);
        return done <= 0 || copy_to_user(bytes, buffer, (size_t)done) ? done : -EFAULT;
    }
    return copy_from_user(buffer, bytes, size) ? object_write(object, offset, buffer, size)
                                               : -EFAULT;
}

static int move(struct open_file *open, vaddr bytes, uint32_t size, uint64_t *offset, bool write)
{
    struct inode *inode = open->inode;
    if (!lock_acquire(&inode->lock, WAIT_PEER))
        return -EINTR;
    if (write && open->flags & O_APPEND && size)
        *offset = inode->object->size;
    char small[256];
    char *page = size > sizeof small && kernel_can_spare(1) ? kernel_page_alloc() : NULL;
    char *buffer = page ? page : small;
    uint32_t done = 0;
    int result = 0;
    while (done < size && (done == 0 || sched_take_break())) {
        uint32_t part = min(size - done, page ? PAGE_SIZE : sizeof small);
        uint32_t in_page = PAGE_SIZE - (bytes + done) % PAGE_SIZE;
        result = move_part(inode->object, *offset, bytes + done, buffer, part, write);
        if (result == -EFAULT && in_page < part) /* what comes before a bad page still counts */
            result = move_part(inode->object, *offset, bytes + done, buffer, in_page, write);
        if (result <= 0)
            break;
        done += (uint32_t)result;
        *offset += (uint32_t)result;
    }
    if (page)
        kernel_page_free(page);
    if (write && done)
        inode->modified = time_now();
    lock_release(&inode->lock);
    return done ? (int)done : result;
}

static int regular_read(struct open_file *open, vaddr to, uint32_t size, uint64_t *offset)
{
    return move(open, to, size, offset, false);
}

static int regular_write(struct open_file *open, vaddr from, uint32_t size, uint64_t *offset)
{
    return move(open, from, size, offset, true);
}

struct inode *regular_create(uint32_t permissions, struct object *object, const char *label)
{
    static const struct operations operations = {.read = regular_read, .write = regular_write};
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
