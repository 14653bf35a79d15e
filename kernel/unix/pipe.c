#include "kernel/unix/pipe.h"

#include "kernel/unix/event.h"
#include "kernel/unix/file.h"
#include "kernel/unix/signal.h"
#include "mm/core/heap.h"

enum { PAGES = PIPE_SIZE / PAGE_SIZE, ATOMIC_SIZE = PAGE_SIZE }; /* no smaller write is split */

/* A ring buffer, with pages only where it holds bytes. `read` and `written` count all bytes. */
struct pipe {
    char *pages[PAGES];
    uint32_t read, written;
    unsigned users, readers, writers;
    unsigned times_opened[2]; /* to read, and to write */
};

static char **page_at(struct pipe *pipe, uint32_t position)
{
    return &pipe->pages[position / PAGE_SIZE % PAGES];
}

uint32_t pipe_bytes_waiting(const struct inode *inode)
{
    return inode->pipe->written - inode->pipe->read;
}

/* When kernel memory is short, a pipe is full at two pages. */
static uint32_t room_in(const struct pipe *pipe)
{
    uint32_t size = files_may_grow() ? PIPE_SIZE : 2 * PAGE_SIZE;
    return size - min(size, pipe->written - page_down(pipe->read));
}

static void free_page(char **page)
{
    if (*page)
        kernel_page_free(*page);
    *page = NULL;
}

/* These two move what they can. They give -EAGAIN if they must wait for the other end to go on. */
static int take(struct pipe *pipe, struct transfer *transfer)
{
    while (transfer->left && pipe->read != pipe->written) {
        char **page = page_at(pipe, pipe->read);
        uint32_t at = pipe->read % PAGE_SIZE;
        uint32_t part = min(transfer->left, min(pipe->written - pipe->read, PAGE_SIZE - at));
        if (!transfer_copy(transfer, *page + at, part))
            return -EFAULT;
        pipe->read += part;
        if (at + part == PAGE_SIZE)
            free_page(page);
    }
    if (pipe->read == pipe->written) /* so that an empty pipe has all its room */
        pipe->read = pipe->written = page_down(pipe->read);
    return transfer->done || !pipe->writers ? 0 : -EAGAIN;
}

static int put(struct pipe *pipe, struct transfer *transfer)
{
    bool atomic = transfer->done + transfer->left <= ATOMIC_SIZE;
    if (atomic && pipe->readers && room_in(pipe) < transfer->left)
        return -EAGAIN;
    while (transfer->left && pipe->readers) {
        if (!atomic && !room_in(pipe))
            return -EAGAIN;
        char **page = page_at(pipe, pipe->written);
        uint32_t at = pipe->written % PAGE_SIZE;
        uint32_t part = min(transfer->left, PAGE_SIZE - at);
        if (!*page && kernel_can_spare(1))
            *page = kernel_page_alloc();
        if (!*page || !transfer_copy(transfer, *page + at, part))
            return *page ? -EFAULT : -ENOMEM;
        pipe->written += part;
    }
    if (!transfer->left)
        return 0;
    signal_send(this_process(), (struct signal){SIGPIPE, SI_USER, (uint32_t)current->pid, 0});
    return -EPIPE;
}

static int move(struct transfer *transfer)
{
    struct inode *inode = transfer->open->inode;
    int result = 0;
    while (transfer->left && result == 0 && lock_acquire(&inode->lock, WAIT_PEER)) {
        uint32_t before = transfer->done;
        result = transfer->write ? put(inode->pipe, transfer) : take(inode->pipe, transfer);
        lock_release(&inode->lock);
        if (transfer->done != before)
            event_announce(inode);
        if (result != -EAGAIN || transfer->open->flags & O_NONBLOCK)
            break;
        result = event_wait(inode, WAIT_PEER, FOREVER);
    }
    return result;
}

static unsigned pipe_poll(const struct open_file *open)
{
    const struct pipe *pipe = open->inode->pipe;
    bool hung_up = !pipe->writers && pipe->times_opened[true];
    unsigned reading = (pipe->read != pipe->written ? POLLIN : 0) | (hung_up ? POLLHUP : 0);
    unsigned writing = (room_in(pipe) >= ATOMIC_SIZE ? POLLOUT : 0) | (pipe->readers ? 0 : POLLERR);
    return (opened_to_read(open) ? reading : 0) | (opened_to_write(open) ? writing : 0);
}

/* Opening one end of a named pipe waits until the other has been opened, however briefly. */
static int pipe_open(struct open_file *open)
{
    struct inode *inode = open->inode;
    if (!inode->pipe && !(inode->pipe = heap_alloc(sizeof *inode->pipe)))
        return -ENOMEM;
    struct pipe *pipe = inode->pipe;
    bool reads = opened_to_read(open);
    bool writes = opened_to_write(open);
    pipe->users++;
    pipe->readers += reads;
    pipe->writers += writes;
    pipe->times_opened[false] += reads;
    pipe->times_opened[true] += writes;
    event_announce(inode);
    if (!inode->name_count || reads == writes || (reads ? pipe->writers : pipe->readers))
        return 0;
    if (open->flags & O_NONBLOCK)
        return reads ? 0 : -ENXIO;
    int result = 0;
    for (unsigned before = pipe->times_opened[reads];
         !result && pipe->times_opened[reads] == before;)
        result = event_wait(inode, WAIT_PEER, FOREVER);
    return result;
}

static void pipe_close(struct open_file *open)
{
    struct pipe *pipe = open->inode->pipe;
    if (!pipe)
        return;
    pipe->readers -= opened_to_read(open);
    pipe->writers -= opened_to_write(open);
    event_announce(open->inode);
    if (--pipe->users)
        return;
    for (unsigned i = 0; i < PAGES; i++)
        free_page(&pipe->pages[i]);
    heap_free(pipe);
    open->inode->pipe = NULL;
}

const struct operations pipe_operations = {
    .read = move, .write = move, .poll = pipe_poll, .open = pipe_open, .close = pipe_close};
