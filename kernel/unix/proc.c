#include "kernel/unix/proc.h"

#include "kernel/lib/string.h"
#include "mm/core/heap.h"

enum { THE_SYSTEM = -1, PROGRAM = FILES_MAX, DIRECTORY }; /* the other links are descriptors */

/* The latest excerpt is kept, so that a text does not change between small reads. */
static int renew_excerpt(const struct transfer *transfer)
{
    const struct inode *inode = transfer->open->inode;
    struct excerpt *excerpt = transfer->open->excerpt;
    uint64_t offset = *transfer->offset;
    bool is_text = proc_files[inode->item].form != PROC_PAGEMAP;
    if (!is_text && (offset | transfer->left) % sizeof(uint64_t))
        return -EINVAL;
    if (is_text && offset && offset - excerpt->start < excerpt->length)
        return 0;
    excerpt->process = process_find(inode->pid);
    if (!excerpt->process && inode->pid != THE_SYSTEM)
        return -ESRCH;
    bool at_end = offset == excerpt->start + excerpt->length && excerpt->length < EXCERPT_SIZE;
    if (!is_text || !offset || !at_end) {
        excerpt->start = offset;
        excerpt->passed = excerpt->length = 0;
        excerpt->wanted = transfer->left;
        proc_files[inode->item].write(excerpt);
    }
    return 0;
}

static int text_read(struct transfer *transfer)
{
    struct excerpt *excerpt = transfer->open->excerpt;
    while (transfer_goes_on(transfer)) {
        int result = renew_excerpt(transfer);
        uint32_t at = (uint32_t)(*transfer->offset - excerpt->start);
        if (result < 0 || at == excerpt->length)
            return result;
        uint32_t part = min(transfer->left, excerpt->length - at);
        if (!transfer_copy(transfer, excerpt->text + at, part))
            return -EFAULT;
        *transfer->offset += part;
    }
    return 0;
}

static int text_open(struct open_file *open)
{
    open->excerpt = kernel_can_spare(1) ? heap_alloc(sizeof *open->excerpt) : NULL;
    return open->excerpt ? 0 : -ENOMEM;
}

static void text_close(struct open_file *open)
{
    heap_free(open->excerpt);
}

static struct inode *follow(const struct inode *link)
{
    const struct process *process = process_find(link->pid);
    if (!process)
        return NULL;
    if (link->item == PROGRAM)
        return process->task.program ? process->task.program->inode : NULL;
    if (link->item == DIRECTORY)
        return process->files.directory;
    return process->files.open[link->item] ? process->files.open[link->item]->inode : NULL;
}

static const struct operations text_operations = {
    .read = text_read, .open = text_open, .close = text_close};
static const struct operations link_operations = {.follow = follow};

/* Adds a name to a directory, unless it is there already or memory is short. */
static void add(struct inode *directory, const char *name, uint32_t mode,
                const struct operations *operations, int pid, unsigned item)
{
    if (!inode_parent(directory) || name_find(directory, name, strlen(name)))
        return;
    struct inode *inode = inode_create(mode, operations);
    if (inode)
        inode->pid = (int16_t)pid;
    if (inode && !inode_is(inode, S_IFDIR))
        inode->item = item;
    name_give(directory, name, strlen(name), inode);
}

static void remove_with_contents(struct name *name)
{
    if (inode_is(name->inode, S_IFDIR))
        for_each_name (inner, name->inode)
            remove_with_contents(inner);
    name_remove(name);
}

/* The text lasts until the next call. */
static const char *decimal(int number)
{
    static struct message digits;
    digits.length = 0;
    message_add(&digits, "%d", number);
    return digits.text;
}

static void add_texts(struct inode *directory)
{
    for (unsigned i = 0; proc_files[i].name; i++)
        if ((proc_files[i].form == PROC_OF_SYSTEM) == (directory->pid == THE_SYSTEM))
            add(directory, proc_files[i].name, S_IFREG | 0444, &text_operations, directory->pid, i);
}

static void refresh_descriptors(struct inode *directory)
{
    const struct process *process = process_find(directory->pid);
    for_each_name (name, directory)
        if (!follow(name->inode))
            name_remove(name);
    for (unsigned i = 0; process && i < FILES_MAX; i++)
        if (process->files.open[i])
            add(directory, decimal((int)i), S_IFLNK | 0700, &link_operations, directory->pid, i);
}

static void refresh_process(struct inode *directory)
{
    static const struct operations descriptors = {.refresh = refresh_descriptors};
    add_texts(directory);
    add(directory, "exe", S_IFLNK | 0777, &link_operations, directory->pid, PROGRAM);
    add(directory, "cwd", S_IFLNK | 0777, &link_operations, directory->pid, DIRECTORY);
    add(directory, "fd", S_IFDIR | 0500, &descriptors, directory->pid, 0);
}

static void refresh_top(struct inode *directory)
{
    static const struct operations processes = {.refresh = refresh_process};
    for_each_name (name, directory) {
        if (inode_is(name->inode, S_IFLNK)) /* self */
            memcpy(name->inode->target, decimal(current->pid), sizeof "32767");
        else if (name->inode->pid != THE_SYSTEM && !process_find(name->inode->pid))
            remove_with_contents(name);
    }
    add_texts(directory);
    for_each_task (task)
        add(directory, decimal(task->pid), S_IFDIR | 0555, &processes, task->pid, 0);
}

void proc_init(struct inode *directory)
{
    static const struct operations top = {.refresh = refresh_top};
    struct inode *self =
        directory ? name_give(directory, "self", 4, inode_create_link("32767")) : NULL;
    if (self) {
        directory->operations = &top;
        directory->pid = self->pid = THE_SYSTEM;
    }
}
