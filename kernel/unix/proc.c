#include "kernel/unix/proc.h"

#include "kernel/lib/string.h"
#include "kernel/unix/file.h"
#include "kernel/unix/proc_text.h"
#include "mm/core/heap.h"
#include "mm/space/usercopy.h"

enum { THE_SYSTEM = -1, PROGRAM = FILES_MAX, DIRECTORY }; /* the other links are descriptors */

static const struct {
    const char *name;
    void (*write)(struct excerpt *out, const struct process *process);
    bool of_system;
} texts[] = {
    {"maps", proc_maps, false},      {"pagemap", proc_pagemap, false},
    {"stat", proc_stat, false},      {"statm", proc_statm, false},
    {"status", proc_status, false},  {"meminfo", proc_meminfo, true},
    {"vmstat", proc_vmstat, true},   {"uptime", proc_uptime, true},
    {"stat", proc_processors, true},
};

/* The latest excerpt is kept, so that a text does not change between small reads. */
static int read_piece(struct open_file *open, vaddr to, uint32_t size, uint64_t offset)
{
    struct excerpt *excerpt = open->excerpt;
    bool is_text = texts[open->inode->item].write != proc_pagemap;
    if (!is_text && (offset | size) % sizeof(uint64_t))
        return -EINVAL;
    if (offset == 0 || !is_text || offset - excerpt->start >= excerpt->length) {
        const struct process *process = process_find(open->inode->pid);
        if (!process && open->inode->pid != THE_SYSTEM)
            return -ESRCH;
        if (offset && is_text && offset == excerpt->start + excerpt->length &&
            excerpt->length < sizeof excerpt->text)
            return 0;
        excerpt->start = offset;
        excerpt->passed = excerpt->length = 0;
        excerpt->wanted = size;
        texts[open->inode->item].write(excerpt, process);
    }
    uint32_t at = (uint32_t)(offset - excerpt->start);
    size = min(size, excerpt->length - at);
    return copy_to_user(to, excerpt->text + at, size) ? (int)size : -EFAULT;
}

static int text_read(struct open_file *open, vaddr to, uint32_t size, uint64_t *offset)
{
    if (!lock_acquire(&open->inode->lock, WAIT_PEER))
        return -EINTR;
    uint32_t done = 0;
    int result = 0;
    while (done < size && (!done || sched_take_break()) &&
           (result = read_piece(open, to + done, size - done, *offset)) > 0) {
        done += (uint32_t)result;
        *offset += (uint32_t)result;
    }
    lock_release(&open->inode->lock);
    return done ? (int)done : result;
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
    if (!process || link->item >= FILES_MAX)
        return !process ? NULL
               : link->item == PROGRAM
                   ? (process->task.program ? process->task.program->inode : NULL)
                   : process->files.directory;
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
    for (unsigned i = 0; i < COUNT_OF(texts); i++)
        if (texts[i].of_system == (directory->pid == THE_SYSTEM))
            add(directory, texts[i].name, S_IFREG | 0444, &text_operations, directory->pid, i);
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
