/* The calls that take a path. Each has an older form, and one that starts `at` a directory. */
#include "kernel/syscall/syscall.h"

#include "kernel/lib/string.h"
#include "kernel/unix/pipe.h"
#include "kernel/unix/regular.h"

enum { AT_REMOVEDIR = 0x200, AT_SYMLINK_FOLLOW = 0x400, RENAME_NOREPLACE = 1 };
enum { NAME_ITSELF = 1 }; /* our own flag: a link at the end is not followed, even before a slash */

/* A path copied from the program, and where it leads. `place` points into `text`. */
struct path {
    struct place place;
    char text[PATH_MAX];
};

static int walk(int at, struct path *path, uint32_t flags)
{
    const struct open_file *open = file_get(at);
    char *text = path->text;
    if (*text != '/' && at != AT_FDCWD && !open)
        return -EBADF;
    struct inode *start = open ? open->inode : this_process()->files.directory;
    if (!*text && flags & AT_EMPTY_PATH) {
        path->place = (struct place){.inode = start};
        return 0;
    }
    bool had_slash = false;
    for (size_t end = strlen(text); flags & NAME_ITSELF && end > 1 && text[end - 1] == '/'; end--) {
        text[end - 1] = '\0';
        had_slash = true;
    }
    int result =
        path_walk(start, text, !(flags & (AT_SYMLINK_NOFOLLOW | NAME_ITSELF)), &path->place);
    path->place.final_slash |= had_slash;
    return result;
}

static int find(int at, vaddr from, uint32_t flags, struct path *path)
{
    int result = copy_string_from_user(path->text, from, sizeof path->text);
    return result < 0 ? result : walk(at, path, flags);
}

struct lookup by_descriptor(int descriptor)
{
    const struct open_file *open = file_get(descriptor);
    return open ? (struct lookup){open->inode, 0} : (struct lookup){NULL, -EBADF};
}

struct lookup by_path_at(int at, vaddr from, uint32_t flags)
{
    if (!from && flags & AT_EMPTY_PATH)
        return by_descriptor(at);
    struct path path;
    int result = find(at, from, flags & ~NAME_ITSELF, &path);
    if (result < 0 || !path.place.inode)
        return (struct lookup){NULL, result < 0 ? result : -ENOENT};
    return (struct lookup){path.place.inode, 0};
}

struct lookup by_path(vaddr from, uint32_t flags)
{
    return by_path_at(AT_FDCWD, from, flags);
}

static int may_create(const struct place *place, bool directory)
{
    if (place->inode)
        return -EEXIST;
    return place->directory->pid || (place->final_slash && !directory) ? -ENOENT : 0;
}

/* The file's object gets the path as its name, for people to read. */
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
    int result = find(at, from, NAME_ITSELF, &path);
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
    int result = flags & ~AT_REMOVEDIR ? -EINVAL : find(at, from, NAME_ITSELF, &path);
    if (result == 0)
        result = may_remove(&path.place, flags);
    if (result == 0)
        name_remove(path.place.name);
    return result;
}

/* For link() and rename(). Copying a path may sleep and make a place stale, so copy both first. */
static int find_both(int old_at, vaddr old_from, uint32_t old_flags, struct path *old, int new_at,
                     vaddr new_from, struct path *new)
{
    int result = copy_string_from_user(new->text, new_from, sizeof new->text);
    if (result >= 0)
        result = find(old_at, old_from, old_flags, old);
    if (result < 0 || !old->place.inode)
        return result < 0 ? result : -ENOENT;
    return old->place.inode->pid ? -EXDEV : walk(new_at, new, NAME_ITSELF);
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
    int result = find_both(old_at, old_from, flags, &old, new_at, new_from, &new);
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
    int result = find_both(old_at, old_from, NAME_ITSELF, &old, new_at, new_from, &new);
    if (result < 0)
        return result;
    return flags && new.place.inode ? -EEXIST : move_name(&old.place, &new.place);
}

static int read_link(int at, vaddr from, vaddr to, int size)
{
    if (size <= 0)
        return -EINVAL;
    struct lookup found = by_path_at(at, from, AT_SYMLINK_NOFOLLOW);
    const struct inode *link = found.inode;
    if (!link || !inode_is(link, S_IFLNK))
        return link ? -EINVAL : found.error;
    if (link->operations->follow && !link->operations->follow(link))
        return -ENOENT;
    char buffer[PATH_MAX]; /* the link may be removed while store() sleeps */
    const char *text = link->operations->follow
                           ? path_describe(link->operations->follow(link), buffer)
                           : memcpy(buffer, link->target, strlen(link->target) + 1);
    uint32_t length = min(strlen(text), (uint32_t)size);
    return store(to, text, length) < 0 ? -EFAULT : (int)length;
}

static int change_directory(struct lookup found)
{
    if (!found.inode || !inode_is(found.inode, S_IFDIR))
        return found.inode ? -ENOTDIR : found.error;
    inode_hold(found.inode);
    inode_release(this_process()->files.directory);
    this_process()->files.directory = found.inode;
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

static int truncate(struct lookup file, int64_t size)
{
    if (size < 0 || !file.inode)
        return size < 0 ? -EINVAL : file.error;
    if (!inode_object(file.inode))
        return inode_is(file.inode, S_IFDIR) ? -EISDIR : -EINVAL;
    return regular_is_running(file.inode) ? -ETXTBSY : regular_resize(file.inode, (uint64_t)size);
}

int path_call(uint32_t number, const uint32_t a[])
{
    const int here = AT_FDCWD;
    int at = (int)a[0];
    // clang-format off
    switch (number) {
    case SYS_open:          return open_path(here, a[0], a[1], a[2]);
    case SYS_openat:        return open_path(at, a[1], a[2], a[3]);
    case SYS_creat:         return open_path(here, a[0], O_CREAT | O_WRONLY | O_TRUNC, a[1]);
    case SYS_mkdir:         return make(here, a[0], S_IFDIR | (a[1] & PERMISSIONS), NULL);
    case SYS_mkdirat:       return make(at, a[1], S_IFDIR | (a[2] & PERMISSIONS), NULL);
    case SYS_mknod:         return make_node(here, a[0], a[1]);
    case SYS_mknodat:       return make_node(at, a[1], a[2]);
    case SYS_symlink:       return make_link(a[0], here, a[1]);
    case SYS_symlinkat:     return make_link(a[0], (int)a[1], a[2]);
    case SYS_link:          return link(here, a[0], here, a[1], 0);
    case SYS_linkat:        return link(at, a[1], (int)a[2], a[3], a[4]);
    case SYS_rename:        return rename(here, a[0], here, a[1], 0);
    case SYS_renameat:      return rename(at, a[1], (int)a[2], a[3], 0);
    case SYS_renameat2:     return rename(at, a[1], (int)a[2], a[3], a[4]);
    case SYS_unlink:        return remove(here, a[0], 0);
    case SYS_rmdir:         return remove(here, a[0], AT_REMOVEDIR);
    case SYS_unlinkat:      return remove(at, a[1], a[2]);
    case SYS_readlink:      return read_link(here, a[0], a[1], (int)a[2]);
    case SYS_readlinkat:    return read_link(at, a[1], a[2], (int)a[3]);
    case SYS_chdir:         return change_directory(by_path(a[0], 0));
    case SYS_fchdir:        return change_directory(by_descriptor(at));
    case SYS_getcwd:        return current_directory(a[0], a[1]);
    case SYS_truncate:      return truncate(by_path(a[0], 0), (int32_t)a[1]);
    case SYS_truncate64:    return truncate(by_path(a[0], 0), wide(a[2], a[1]));
    default:                return -ENOSYS;
    }
    // clang-format on
}
