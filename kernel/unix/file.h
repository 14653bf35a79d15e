/*
 * Open files, and each process's descriptors for them. After dup() or fork(), two descriptors share
 * one open file, and so its offset.
 */
#pragma once

#include "kernel/abi.h"
#include "kernel/process/process.h"
#include "kernel/unix/inode.h"

struct open_file {
    struct inode *inode;
    unsigned users;
    uint32_t flags;
    uint64_t offset;
    struct excerpt *excerpt; /* for /proc */
};

/* A read or a write that is under way. If it moves any bytes, their count replaces any error. */
struct transfer {
    struct open_file *open;
    bool write;
    vaddr next;          /* in the program's memory */
    uint32_t left, done; /* bytes */
    uint64_t *offset;    /* in the file */
};

/* Whether bytes are left. Lets others run between two parts, and is false if killed meanwhile. */
static inline bool transfer_goes_on(const struct transfer *transfer)
{
    return transfer->left && (!transfer->done || sched_take_break());
}

static inline void transfer_advance(struct transfer *transfer, uint32_t size)
{
    transfer->next += size;
    transfer->left -= size;
    transfer->done += size;
}

/* Does the whole transfer. May sleep. Returns the count of bytes, or a negative error. */
int file_transfer(struct transfer *transfer);

/* Moves the next part between the program and a buffer. May sleep. False for a bad address. */
bool transfer_copy(struct transfer *transfer, void *buffer, uint32_t size);

/* NULL if the descriptor is not open. */
struct open_file *file_get(int descriptor);

/* These return a descriptor, or a negative error. The first may sleep. */
int file_open(struct inode *inode, uint32_t flags);
int file_duplicate(int descriptor, uint32_t lowest, bool close_on_exec);
int file_duplicate_to(int descriptor, int target, bool close_on_exec);

int file_close(int descriptor);
bool file_has_room(void);

/* What lseek() would make the offset, or a negative error. */
int64_t file_locate(const struct open_file *open, int64_t distance, uint32_t whence);

/* Which of POLLIN, POLLOUT and so on hold now. */
unsigned file_poll(const struct open_file *open);

static inline int64_t file_size(const struct open_file *open)
{
    return inode_object(open->inode) ? (int64_t)open->inode->object->size : 0;
}

static inline bool opened_to_read(const struct open_file *open)
{
    return (open->flags & O_ACCMODE) == O_RDONLY || (open->flags & O_ACCMODE) == O_RDWR;
}

static inline bool opened_to_write(const struct open_file *open)
{
    return (open->flags & O_ACCMODE) == O_WRONLY || (open->flags & O_ACCMODE) == O_RDWR;
}
