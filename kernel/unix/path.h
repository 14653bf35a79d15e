/* From a path to an inode, and back. Nothing here sleeps. */
#pragma once

#include "kernel/unix/inode.h"

enum { PATH_MAX = 1024, NAME_MAX = 255 };

/* Where a path leads. It takes no references, so it is valid only until the caller sleeps. */
struct place {
    struct inode *inode; /* NULL if all but the last name exist */
    struct inode *directory;
    struct name *name; /* NULL too for "/", "." and ".." */
    const char *last;
    size_t length;    /* of the last name */
    bool final_slash; /* so only a directory will do */
};

/* `follow`: whether to follow a link at the path's end. Returns 0 or a negative error. */
int path_walk(struct inode *start, const char *path, bool follow, struct place *place);

/* Puts an inode's path at the end of the buffer. Returns its start, or NULL if there is none. */
char *path_of(const struct inode *inode, char buffer[PATH_MAX]);

/* The same, or failing that what Linux would call it, such as "pipe:[7]". */
const char *path_describe(const struct inode *inode, char buffer[PATH_MAX]);
