/*
 * Inodes and directories, which live in the kernel's memory.
 *
 * An inode is anything that can be opened: a file, whose contents are an object (mm/core/object.h),
 * a directory, a pipe, a device, a part of /proc. A table of operations says how it behaves. It
 * lasts while it has a name or a user. Nothing here sleeps.
 */
#pragma once

#include "kernel/sched/sched.h"
#include "mm/core/object.h"

enum { S_IFIFO = 0010000, S_IFCHR = 0020000, S_IFDIR = 0040000, S_IFREG = 0100000 };
enum { S_IFLNK = 0120000, S_IFMT = 0170000, PERMISSIONS = 07777 };
enum { POLLIN = 1, POLLPRI = 2, POLLOUT = 4, POLLERR = 8, POLLHUP = 0x10, POLLNVAL = 0x20 };

struct inode;
struct open_file;
struct transfer;

/* Those that make no sense for a kind of inode are NULL. */
struct operations {
    int (*read)(struct transfer *transfer); /* these two may sleep, and return 0 or an error */
    int (*write)(struct transfer *transfer);
    unsigned (*poll)(const struct open_file *open); /* only streams, which cannot seek */
    int (*open)(struct open_file *open);            /* may sleep; `close` follows even a failure */
    void (*close)(struct open_file *open);
    void (*refresh)(struct inode *directory);          /* called before its names are read */
    struct inode *(*follow)(const struct inode *link); /* in place of a link's `target` */
};

struct inode {
    struct link link;
    const struct operations *operations;
    uint32_t number;
    uint16_t users, name_count;
    uint16_t mode;
    int16_t pid; /* in /proc: the process that it describes, or -1 for the system. Elsewhere 0 */
    nanoseconds modified;
    uint32_t accessed; /* in seconds */
    struct lock lock;  /* held during a read or a write */
    struct link names; /* the newest first */
    union {
        struct object *object;
        struct link entries;
        char *target;
        struct pipe *pipe;
        unsigned item; /* which device, or which part of /proc */
    };
};

struct name {
    struct link link;       /* in its directory's entries */
    struct link same_inode; /* in its inode's names */
    struct name *next_in_chain;
    struct inode *directory, *inode;
    uint32_t serial; /* rises along the entries, and so serves as a directory's offset */
    char text[];
};

extern struct link all_inodes;
extern struct inode *root;
extern const struct operations no_operations;

#define for_each_inode(name) list_for_each (name, &all_inodes, struct inode, link)
#define for_each_name(each, directory) \
    list_for_each (each, &(directory)->entries, struct name, link)

/* Each returns NULL if memory is short. The caller is the new inode's one user. */
struct inode *inode_create(uint32_t mode, const struct operations *operations);
struct inode *inode_create_link(const char *target);

/* Add or drop a reference, unless `inode` is NULL. */
struct inode *inode_hold(struct inode *inode);
void inode_release(struct inode *inode);

/* At power-off: frees every inode, whatever references remain. */
void inodes_free_all(void);

/* A name is `length` bytes of `text`. name_add() returns false if memory is short. */
struct name *name_find(struct inode *directory, const char *text, size_t length);
bool name_add(struct inode *directory, const char *text, size_t length, struct inode *inode);
void name_remove(struct name *name);

/* The first name in the directory whose serial is at least `serial`, or NULL. */
struct name *name_from(struct inode *directory, uint64_t serial);

/* name_add() and then inode_release(), for a new inode or NULL. Returns the inode, or NULL. */
struct inode *name_give(struct inode *directory, const char *text, size_t length,
                        struct inode *inode);

static inline bool inode_is(const struct inode *inode, uint32_t type)
{
    return (inode->mode & S_IFMT) == type;
}

/* NULL unless it is an ordinary file. */
static inline struct object *inode_object(const struct inode *inode)
{
    return inode_is(inode, S_IFREG) && !inode->pid ? inode->object : NULL;
}

/* One of its names, or NULL. */
static inline struct name *inode_name(const struct inode *inode)
{
    return list_first(&inode->names, struct name, same_inode);
}

/* The directory that holds that name. NULL if it has been removed. */
static inline struct inode *inode_parent(const struct inode *inode)
{
    return inode == root ? root : inode->name_count ? inode_name(inode)->directory : NULL;
}
