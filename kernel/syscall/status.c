/*
 * The calls that read and set what is known of a file: stat() in its many forms, modes and times.
 * Every process is root, so only execute permission is ever checked.
 */
#include "kernel/syscall/syscall.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "mm/core/swap.h"

enum { FILES_DEVICE = 1, PROC_DEVICE = 2 };
enum status_form { STAT, STAT64, STATX };

static uint32_t links_to(const struct inode *inode)
{
    if (!inode_is(inode, S_IFDIR) || !inode_parent(inode))
        return inode->name_count + (inode_is(inode, S_IFIFO) && !inode->name_count);
    uint32_t links = 2;
    for_each_name (name, inode)
        links += inode_is(name->inode, S_IFDIR);
    return links;
}

/* Linux's three structures, as rows of 32-bit words. */
static int stat(struct lookup file, vaddr to, enum status_form form)
{
    enum { BASIC_FIELDS = 0x7ff };
    const struct inode *inode = file.inode;
    if (!inode)
        return file.error;
    uint64_t size = inode_object(inode) ? inode->object->size : 0;
    uint32_t blocks = inode_object(inode) ? object_pages(inode->object) * (PAGE_SIZE / 512) : 0;
    if (inode_is(inode, S_IFLNK) && !inode->operations->follow)
        size = strlen(inode->target);
    uint32_t low = (uint32_t)size;
    uint32_t high = (uint32_t)(size >> 32);
    uint32_t disk = inode->pid ? PROC_DEVICE : FILES_DEVICE;
    uint32_t device = inode_is(inode, S_IFCHR) ? inode->item : 0;
    uint32_t links = links_to(inode);
    uint32_t s = (uint32_t)(inode->modified / SECOND);
    uint32_t ns = (uint32_t)(inode->modified % SECOND);
    // clang-format off
    if (form == STAT) {
        uint32_t words[16] = {disk, inode->number, inode->mode | links << 16, 0, device, low,
                              PAGE_SIZE, blocks, inode->accessed, 0, s, ns, s, ns};
        return size > INT32_MAX ? -EOVERFLOW : store(to, words, sizeof words);
    }
    if (form == STAT64) {
        uint32_t words[24] = {disk, 0, 0, inode->number, inode->mode, links, 0, 0, device, 0, 0,
                              low, high, PAGE_SIZE, blocks, 0, inode->accessed, 0, s, ns, s, ns,
                              inode->number};
        return store(to, words, sizeof words);
    }
    uint32_t words[64] = {BASIC_FIELDS, PAGE_SIZE, 0, 0, links, 0, 0, inode->mode,
                          inode->number, 0, low, high, blocks, 0, 0, 0,
                          inode->accessed, 0, 0, 0, 0, 0, 0, 0, s, 0, ns, 0, s, 0, ns, 0,
                          device >> 8, device & 0xff, 0, disk};
    // clang-format on
    return store(to, words, sizeof words);
}

/* Reports a tmpfs as large as memory and swap. Older C libraries' shm_open() needs a tmpfs. */
static int statfs(struct lookup file, vaddr to, bool is_wide)
{
    enum { TMPFS = 0x01021994, PROC = 0x9fa0 };
    if (!file.inode)
        return file.error;
    uint32_t type = file.inode->pid ? PROC : TMPFS;
    uint32_t all = options.frames + swap_slots;
    uint32_t free =
        swap_slots - swap_slots_used + (frames_unspent > 0 ? (uint32_t)frames_unspent : 0);
    uint32_t narrow[16] = {type, PAGE_SIZE, all, free, free, [9] = NAME_MAX, PAGE_SIZE};
    uint32_t words[21] = {type, PAGE_SIZE, all, 0, free, 0, free, [14] = NAME_MAX, PAGE_SIZE};
    return is_wide ? store(to, words, sizeof words) : store(to, narrow, sizeof narrow);
}

static int access(struct lookup file, uint32_t rights)
{
    enum { TO_EXECUTE = 1, ALL_RIGHTS = 7 };
    if (rights > ALL_RIGHTS || !file.inode)
        return rights > ALL_RIGHTS ? -EINVAL : file.error;
    bool executable = inode_is(file.inode, S_IFDIR) || file.inode->mode & 0111;
    return rights & TO_EXECUTE && !executable ? -EACCES : 0;
}

static int change_mode(struct lookup file, uint32_t mode)
{
    if (file.inode)
        file.inode->mode = (uint16_t)((file.inode->mode & S_IFMT) | (mode & PERMISSIONS));
    return file.error;
}

/* Only root, which is 0, can own a file. -1 asks for no change. */
static int change_owner(struct lookup file, uint32_t user, uint32_t group)
{
    return file.inode && (user + 1 > 1 || group + 1 > 1) ? -EPERM : file.error;
}

static int change_times(int at, vaddr path, vaddr from, uint32_t flags, bool is_wide)
{
    enum { NOW = (1 << 30) - 1, AS_IT_IS = (1 << 30) - 2 };
    size_t stride = is_wide ? 2 : 1;
    uint32_t words[8] = {0};
    if (from && load(words, from, 4 * stride * sizeof *words) < 0)
        return -EFAULT;
    struct lookup file = path ? by_path_at(at, path, flags) : by_descriptor(at);
    if (!file.inode)
        return file.error;
    nanoseconds times[2] = {file.inode->accessed * SECOND, file.inode->modified};
    for (size_t i = 0; i < 2; i++) {
        uint32_t part = from ? words[(2 * i + 1) * stride] : NOW;
        if (part >= SECOND && part != NOW && part != AS_IT_IS)
            return -EINVAL;
        if (part != AS_IT_IS)
            times[i] = part == NOW ? time_now() : words[2 * i * stride] * SECOND + part;
    }
    file.inode->accessed = (uint32_t)(times[0] / SECOND);
    file.inode->modified = times[1];
    return 0;
}

static int set_umask(uint32_t mask)
{
    uint32_t old = this_process()->files.umask;
    this_process()->files.umask = mask & 0777;
    return (int)old;
}

int status_call(uint32_t number, const uint32_t a[])
{
    enum { LINK = AT_SYMLINK_NOFOLLOW };
    int at = (int)a[0];
    // clang-format off
    switch (number) {
    case SYS_stat:              return stat(by_path(a[0], 0), a[1], STAT);
    case SYS_lstat:             return stat(by_path(a[0], LINK), a[1], STAT);
    case SYS_fstat:             return stat(by_descriptor(at), a[1], STAT);
    case SYS_stat64:            return stat(by_path(a[0], 0), a[1], STAT64);
    case SYS_lstat64:           return stat(by_path(a[0], LINK), a[1], STAT64);
    case SYS_fstat64:           return stat(by_descriptor(at), a[1], STAT64);
    case SYS_fstatat64:         return stat(by_path_at(at, a[1], a[3]), a[2], STAT64);
    case SYS_statx:             return stat(by_path_at(at, a[1], a[2]), a[4], STATX);
    case SYS_statfs:            return statfs(by_path(a[0], 0), a[1], false);
    case SYS_fstatfs:           return statfs(by_descriptor(at), a[1], false);
    case SYS_statfs64:          return statfs(by_path(a[0], 0), a[2], true);
    case SYS_fstatfs64:         return statfs(by_descriptor(at), a[2], true);
    case SYS_access:            return access(by_path(a[0], 0), a[1]);
    case SYS_faccessat:         return access(by_path_at(at, a[1], 0), a[2]);
    case SYS_faccessat2:        return access(by_path_at(at, a[1], a[3]), a[2]);
    case SYS_chmod:             return change_mode(by_path(a[0], 0), a[1]);
    case SYS_fchmod:            return change_mode(by_descriptor(at), a[1]);
    case SYS_fchmodat:          return change_mode(by_path_at(at, a[1], 0), a[2]);
    case SYS_chown32:           return change_owner(by_path(a[0], 0), a[1], a[2]);
    case SYS_lchown32:          return change_owner(by_path(a[0], LINK), a[1], a[2]);
    case SYS_fchown32:          return change_owner(by_descriptor(at), a[1], a[2]);
    case SYS_fchownat:          return change_owner(by_path_at(at, a[1], a[4]), a[2], a[3]);
    case SYS_utimensat:         return change_times(at, a[1], a[2], a[3], false);
    case SYS_utimensat_time64:  return change_times(at, a[1], a[2], a[3], true);
    case SYS_umask:             return set_umask(a[0]);
    default:                    return -ENOSYS;
    }
    // clang-format on
}
