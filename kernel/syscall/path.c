/* The calls that take a path. Each has an older form, and one that starts `at` a directory. */
#include "kernel/syscall/syscall.h"

#include "kernel/lib/string.h"
#include "kernel/unix/pipe.h"
#include "kernel/unix/regular.h"

enum { AT_REMOVEDIR = 0x200, AT_SYMLINK_FOLLOW = 0x400, RENAME_NOREPLACE = 1 };

static int walk(int at, const char *text, uint32_t flags, struct place *place)
{
    const struct open_file *open = file_get(at);
    if (*text != '/' && at != AT_FDCWD && !open)
        return -EBADF;
    struct inode *start = open ? open->inode : this_process()->files.directory;
    if (*text || !(flags & AT_EMPTY_PATH))
        return path_walk(start, text, !(flags & AT_SYMLINK_NOFOLLOW), place);
    *place = (struct place){.inode = start};
    return 0;
}

/* A path copied from the program, and where it leads. `place` points into `text`. */
struct path {
    struct place place;
    char text[PATH_MAX];
};

static int find(int at, vaddr from, uint32_t flags, struct path *path)
{
    int result = copy_string_from_user(path->text, from, sizeof path->text);
    return result < 0 ? result : walk(at, path->text, flags, &path->place);
}

/* For the calls that act on the last name itself, even if it is a link with a slash after it. */
static int walk_to_name(int at, struct path *path)
{
    bool final_slash = false;
    for (size_t end = strlen(path->text); end > 1 && path->text[end - 1] == '/'; end--) {
        path->text[end - 1] = '\0';
        final_slash = true;
    }
    int result = walk(at, path->text, AT_SYMLINK_NOFOLLOW, &path->place);
    path->place.final_slash = final_slash;
    return result;
}

static int find_name(int at, vaddr from, struct path *path)
{
    int result = copy_string_from_user(path->text, from, sizeof path->text);
    return result < 0 ? result : walk_to_name(at, path);
}

int find_inode(int at, vaddr from, uint32_t flags, struct inode **inode)
{
    struct path path;
    if (!from && flags & AT_EMPTY_PATH) {
        *inode = file_get(at) ? file_get(at)->inode : NULL;
        return *inode ? 0 : -EBADF;
    }
    int result = find(at, from, flags, &path);
    *inode = result < 0 ? NULL : path.place.inode;
    return result < 0 || *inode ? result : -ENOENT;
}

static int may_create(const struct place *place, bool directory)
{
    if (place->inode)
        return -EEXIST;
    return place->directory->pid || (place->final_slash && !directory) ? -ENOENT : 0;
}

/* Its object is labelled with its path, as far as that fits. */
static struct inode *create_file(const struct place *place, uint32_t mode)
{
    char buffer[PATH_MAX];
    struct message label = {0};
    const char *directory = path_of(place->directory, buffer);
    if (directory && place->directory != root)
        message_add(&label, "%s/", directory + 1);
    message_add(&label, "%.*s", (int)place->length, place->last);
    return regular_create(mode & ~this_process()->files.umask, object_create(0), label.text);
}

static int create(struct place *place, uint32_t mode, const char *target)
{
    uint32_t type = mode & S_IFMT;
    int result = may_create(place, type == S_IFDIR);
    if (result < 0)
        return result;
    struct inode *inode = type == S_IFREG ? create_file(place, mode)
                          : type == S_IFLNK
                              ? inode_create_link(target)
                              : inode_create(mode & ~this_process()->files.umask,
                                             type == S_IFIFO ? &pipe_operations : &no_operations);
    place->inode = name_give(place->directory, place->last, place->length, inode);
    return place->inode ? 0 : -ENOSPC;
}

static int make(int at, vaddr from, uint32_t mode, const char *target)
{
    struct path path;
    int result = find_name(at, from, &path);
    return result < 0 ? result : create(&path.place, mode, target);
}

static int make_node(int at, vaddr from, uint32_t mode)
{
    uint32_t type = mode & S_IFMT ? mode & S_IFMT : S_IFREG;
    return type == S_IFREG || type == S_IFIFO ? make(at, from, type | (mode & PERMISSIONS), NULL)
                                              : -EPERM;
}

static int make_link(vaddr target_from, int at, vaddr from)
{
    char target[PATH_MAX];
    int length = copy_string_from_user(target, target_from, sizeof target);
    return length < 0 ? length : length ? make(at, from, S_IFLNK, target) : -ENOENT;
}

static int open_unnamed(struct inode *directory, uint32_t flags, uint32_t mode)
{
    if ((flags & O_ACCMODE) == O_RDONLY)
        return -EINVAL;
    struct inode *inode =
        create_file(&(struct place){.directory = directory, .last = "#", .length = 1}, mode);
    int result = inode ? file_open(inode, flags) : -ENOSPC;
    inode_release(inode);
    return result;
}

static int open_existing(struct inode *inode, uint32_t flags, uint32_t mode)
{
    bool changes = !(flags & O_PATH) && flags & (O_ACCMODE | O_TRUNC);
    if (flags & O_DIRECTORY && !inode_is(inode, S_IFDIR))
        return -ENOTDIR;
    if (inode_is(inode, S_IFLNK) && !(flags & O_PATH))
        return -ELOOP;
    if (flags & O_TMPFILE)
        return flags & O_DIRECTORY ? open_unnamed(inode, flags, mode) : -EINVAL;
    if (inode_is(inode, S_IFDIR) && (changes || flags & O_CREAT))
        return -EISDIR;
    if (changes && (inode->pid || regular_is_running(inode)))
        return inode->pid ? -EACCES : -ETXTBSY;
    int descriptor = file_open(inode, flags);
    if (descriptor >= 0 && changes && flags & O_TRUNC && inode_object(inode))
        regular_resize(inode, 0);
    return descriptor;
}

static int open_path(int at, vaddr from, uint32_t flags, uint32_t mode)
{
    struct path path;
    bool only_new = flags & O_CREAT && flags & O_EXCL;
    int result = find(at, from, only_new || flags & O_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0, &path);
    if (result == 0 && flags & O_CREAT && (only_new || !path.place.inode))
        result = path.place.final_slash ? -EISDIR
                 : !file_has_room()     ? -EMFILE
                                        : create(&path.place, S_IFREG | (mode & PERMISSIONS), NULL);
    if (result < 0 || !path.place.inode)
        return result < 0 ? result : -ENOENT;
    return open_existing(path.place.inode, flags, mode);
}

/* Returns 0 if rmdir(), or without `directory` unlink(), may remove the name; else the error. */
static int may_remove(const struct place *place, bool directory)
{
    if (!place->inode)
        return -ENOENT;
    if (inode_is(place->inode, S_IFDIR) != directory)
        return directory ? -ENOTDIR : -EISDIR;
    if (place->final_slash && !directory)
        return -ENOTDIR;
    if (!place->name)
        return place->length == 1 ? -EINVAL : place->length ? -ENOTEMPTY : -EBUSY;
    if (place->inode->pid)
        return -EPERM;
    return directory && !list_empty(&place->inode->entries) ? -ENOTEMPTY : 0;
}

static int remove(int at, vaddr from, uint32_t flags)
{
    struct path path;
    int result = flags & ~AT_REMOVEDIR ? -EINVAL : find_name(at, from, &path);
    if (result == 0)
        result = may_remove(&path.place, flags);
    if (result == 0)
        name_remove(path.place.name);
    return result;
}

/* The caller has copied `new->text` already: a copy may sleep, and so make `old` stale. */
static int walk_to_new_name(const struct path *old, int at, struct path *new)
{
    if (!old->place.inode)
        return -ENOENT;
    return old->place.inode->pid ? -EXDEV : walk_to_name(at, new);
}

static int add_name(const struct place *place, struct inode *inode)
{
    return name_add(place->directory, place->last, place->length, inode) ? 0 : -ENOSPC;
}

static int link(int old_at, vaddr old_from, int new_at, vaddr new_from, uint32_t flags)
{
    struct path old;
    struct path new;
    flags = (flags & AT_EMPTY_PATH) | (flags & AT_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW);
    int result = copy_string_from_user(new.text, new_from, sizeof new.text);
    if (result >= 0)
        result = find(old_at, old_from, flags, &old);
    if (result == 0)
        result = walk_to_new_name(&old, new_at, &new);
    if (result == 0)
        result = may_create(&new.place, false);
    if (result < 0)
        return result;
    return inode_is(old.place.inode, S_IFDIR) ? -EPERM : add_name(&new.place, old.place.inode);
}

static int move_name(const struct place *old, const struct place *new)
{
    bool directory = inode_is(old->inode, S_IFDIR);
    if (!old->name || (new->inode && !new->name))
        return -EBUSY;
    if ((old->final_slash || new->final_slash) && !directory)
        return -ENOTDIR;
    if (old->inode == new->inode)
        return 0;
    for (const struct inode *above = new->directory; above != root; above = inode_parent(above))
        if (above == old->inode)
            return -EINVAL;
    int result = new->inode ? may_remove(new, directory) : may_create(new, directory);
    if (result == 0)
        result = add_name(new, old->inode);
    if (result < 0)
        return result;
    name_remove(old->name);
    if (new->name)
        name_remove(new->name);
    return 0;
}

static int rename(int old_at, vaddr old_from, int new_at, vaddr new_from, uint32_t flags)
{
    struct path old;
    struct path new;
    if (flags & ~RENAME_NOREPLACE)
        return -EINVAL;
    int result = copy_string_from_user(new.text, new_from, sizeof new.text);
    if (result >= 0)
        result = find_name(old_at, old_from, &old);
    if (result == 0)
        result = walk_to_new_name(&old, new_at, &new);
    return result < 0                 ? result
           : flags && new.place.inode ? -EEXIST
                                      : move_name(&old.place, &new.place);
}

static int read_link(int at, vaddr from, vaddr to, int size)
{
    struct inode *link;
    int result = size <= 0 ? -EINVAL : find_inode(at, from, AT_SYMLINK_NOFOLLOW, &link);
    if (result < 0 || !inode_is(link, S_IFLNK))
        return result < 0 ? result : -EINVAL;
    const struct inode *target = link->operations->follow ? link->operations->follow(link) : link;
    if (!target)
        return -ENOENT;
    char buffer[PATH_MAX];
    const char *text = link->operations->follow
                           ? path_describe(target, buffer)
                           : memcpy(buffer, link->target, strlen(link->target) + 1);
    uint32_t length = min(strlen(text), (uint32_t)size);
    return store(to, text, length) < 0 ? -EFAULT : (int)length;
}

static int change_directory(int at, vaddr from, uint32_t flags)
{
    struct inode *inode;
    int result = find_inode(at, from, flags, &inode);
    if (result < 0 || !inode_is(inode, S_IFDIR))
        return result < 0 ? result : -ENOTDIR;
    inode_hold(inode);
    inode_release(this_process()->files.directory);
    this_process()->files.directory = inode;
    return 0;
}

static int current_directory(vaddr to, uint32_t size)
{
    char buffer[PATH_MAX];
    const struct inode *directory = this_process()->files.directory;
    const char *path = path_of(directory, buffer);
    if (!path)
        return inode_parent(directory) ? -ENAMETOOLONG : -ENOENT;
    uint32_t needed = strlen(path) + 1;
    return needed > size ? -ERANGE : store(to, path, needed) < 0 ? -EFAULT : (int)needed;
}

static int truncate(vaddr from, int64_t size)
{
    struct inode *inode;
    int result = size < 0 ? -EINVAL : find_inode(AT_FDCWD, from, 0, &inode);
    if (result < 0)
        return result;
    if (!inode_object(inode))
        return inode_is(inode, S_IFDIR) ? -EISDIR : -EINVAL;
    return regular_is_running(inode) ? -ETXTBSY : regular_resize(inode, (uint64_t)size);
}

int path_call(uint32_t number, uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e)
{
    const int here = AT_FDCWD;
    int at = (int)a;
    // clang-format off
    switch (number) {
    case SYS_open:          return open_path(here, a, b, c);
    case SYS_openat:        return open_path(at, b, c, d);
    case SYS_creat:         return open_path(here, a, O_CREAT | O_WRONLY | O_TRUNC, b);
    case SYS_mkdir:         return make(here, a, S_IFDIR | (b & PERMISSIONS), NULL);
    case SYS_mkdirat:       return make(at, b, S_IFDIR | (c & PERMISSIONS), NULL);
    case SYS_mknod:         return make_node(here, a, b);
    case SYS_mknodat:       return make_node(at, b, c);
    case SYS_symlink:       return make_link(a, here, b);
    case SYS_symlinkat:     return make_link(a, (int)b, c);
    case SYS_link:          return link(here, a, here, b, 0);
    case SYS_linkat:        return link(at, b, (int)c, d, e);
    case SYS_rename:        return rename(here, a, here, b, 0);
    case SYS_renameat:      return rename(at, b, (int)c, d, 0);
    case SYS_renameat2:     return rename(at, b, (int)c, d, e);
    case SYS_unlink:        return remove(here, a, 0);
    case SYS_rmdir:         return remove(here, a, AT_REMOVEDIR);
    case SYS_unlinkat:      return remove(at, b, c);
    case SYS_readlink:      return read_link(here, a, b, (int)c);
    case SYS_readlinkat:    return read_link(at, b, c, (int)d);
    case SYS_chdir:         return change_directory(here, a, 0);
    case SYS_fchdir:        return change_directory(at, 0, AT_EMPTY_PATH);
    case SYS_getcwd:        return current_directory(a, b);
    case SYS_truncate:      return truncate(a, (int32_t)b);
    case SYS_truncate64:    return truncate(a, wide(c, b));
    default:                return -ENOSYS;
    }
    // clang-format on
}
