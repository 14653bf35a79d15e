/* The memory calls: their arguments are checked here, and mm/space/ does the work. */
#include "kernel/syscall/syscall.h"

#include "kernel/unix/device.h"
#include "mm/file_io.h"
#include "mm/space/advice.h"
#include "mm/space/lock.h"
#include "mm/space/mmap.h"
#include "mm/space/remap.h"

enum { ALL_RIGHTS = PROT_READ | PROT_WRITE | PROT_EXEC };
enum { MAP_SHARED_VALIDATE = 3, MAP_TYPE = 0xf, MAP_GROWSDOWN = 0x100, MAP_HUGETLB = 0x40000 };
enum { MAP_NONBLOCK = 0x10000 };
enum { FLAGS_THAT_VALIDATE = 0x7f973, PROT_SEM = 8 };
enum { MCL_CURRENT = 1, MCL_FUTURE = 2, MCL_ONFAULT = 4, MLOCK_ONFAULT = 1 };
enum { MADV_REMOVE = 9, MADV_DONTFORK, MADV_NOHUGEPAGE = 15, MADV_DONTDUMP, MADV_DODUMP };
enum { MADV_WIPEONFORK = 18, MADV_POPULATE_READ = 22, MADV_POPULATE_WRITE };

_Static_assert((int)PROT_READ == MAY_READ && (int)PROT_WRITE == MAY_WRITE &&
                   (int)PROT_EXEC == MAY_EXECUTE,
               "a program's rights are passed on as they are");

static bool in_user_space(vaddr start, uint32_t length)
{
    return start <= USER_TOP && length <= USER_TOP - start;
}

/* Returns 0, or the error that most of these calls give for a bad range of addresses. */
static int check_range(vaddr start, uint32_t length)
{
    if (start % PAGE_SIZE)
        return -EINVAL;
    return !length || in_user_space(start, length) ? 0 : -ENOMEM;
}

static bool wraps_round(vaddr start, uint32_t length)
{
    return (uint64_t)start + length > UINT32_MAX - (PAGE_SIZE - 1);
}

static bool offset_overflows(uint32_t first_page, uint32_t size)
{
    return first_page > UINT32_MAX - size / PAGE_SIZE;
}

/* How the pages of a new mapping with these flags are locked. */
static enum locking locking_of_new(uint32_t flags)
{
    enum locking for_all = current->space->locks_new_regions;
    return for_all == LOCK_NEVER && flags & MAP_LOCKED ? LOCK_NOW : for_all;
}

/* How the pages of an existing mapping are locked. */
static enum locking locking_of(vaddr start, uint32_t size)
{
    if (region_find(&current->space->regions, start)->locks_on_fault)
        return LOCK_ON_FAULT;
    bool locked = size && map_count_locked(current->space, start, start + size) == size / PAGE_SIZE;
    return locked ? LOCK_NOW : LOCK_NEVER;
}

/* Whether the process would stay within its limit on locked memory. */
static bool may_grow_by(uint32_t size, enum locking locking)
{
    return locking == LOCK_NEVER || current->space->locked + size / PAGE_SIZE <= LOCKED_MAX;
}

/* As on Linux, a new mapping stays even if its pages cannot all be locked or loaded. */
static void lock_or_populate(vaddr start, vaddr end, enum locking locking, bool populate)
{
    if (locking != LOCK_NEVER)
        map_lock(current->space, start, end, locking);
    else if (populate)
        map_populate(current->space, start, end);
}

/* As on Linux, it reports failure by returning the old end of the heap. */
static int sys_brk(vaddr end)
{
    vaddr old_top = page_up(current->space->heap_end);
    bool grows = end > old_top && end <= USER_TOP;
    if ((!grows || may_grow_by(page_up(end) - old_top, locking_of_new(0))) &&
        map_set_heap_end(current->space, end) == 0 && grows)
        lock_or_populate(old_top, page_up(end), locking_of_new(0), false);
    return (int)current->space->heap_end;
}

/* Chooses region->start and region->end. */
static int place(struct region *region, vaddr hint, uint32_t size, uint32_t flags)
{
    struct regions *regions = &current->space->regions;
    vaddr start = page_down(hint);
    bool possible = start >= USER_BOTTOM && in_user_space(start, size);
    bool vacant = possible && !regions_overlap(regions, start, start + size);
    if (!(flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)))
        start = vacant ? start : regions_find_gap(regions, size);
    else if (start != hint)
        return -EINVAL;
    else if (!possible)
        return start < USER_BOTTOM ? -EPERM : -ENOMEM;
    else if (flags & MAP_FIXED_NOREPLACE && !vacant)
        return -EEXIST;
    region->start = start;
    region->end = start + size;
    return start ? 0 : -ENOMEM;
}

/* Makes the region map an open file. /dev/zero counts as anonymous memory. */
static int use_file(struct region *region, const struct open_file *open)
{
    bool writes_file = region->shared && region->rights & MAY_WRITE;
    if (open->flags & O_PATH)
        return -EBADF;
    if (!opened_to_read(open) || (writes_file && !opened_to_write(open)))
        return -EACCES;
    if (!inode_object(open->inode) && !device_is_zero(open->inode))
        return -ENODEV;
    region->object = inode_object(open->inode);
    region->never_writable = region->shared && !opened_to_write(open);
    /* Accesses through a mapping do not update the file's times, so set them now. */
    open->inode->accessed = (uint32_t)(time_now() / SECOND);
    if (writes_file)
        open->inode->modified = time_now();
    return 0;
}

/* Shared anonymous memory needs a new object, for a child to share. */
static int add_region(struct region *region)
{
    if (region->object || !region->shared)
        return map_add(current->space, region);
    region->first_page = 0;
    region->object = object_create(region->end - region->start);
    int result = region->object ? map_add(current->space, region) : -ENOMEM;
    object_release(region->object);
    return result;
}

static int sys_mmap2(vaddr hint, uint32_t length, uint32_t rights, uint32_t flags, int descriptor,
                     uint32_t first_page)
{
    if (!(flags & MAP_ANONYMOUS) && !file_get(descriptor))
        return -EBADF;
    uint32_t size = page_up(length);
    if (offset_overflows(first_page, size))
        return -EOVERFLOW;
    uint32_t type = flags & MAP_TYPE;
    bool validated = type == MAP_SHARED_VALIDATE && !(flags & MAP_ANONYMOUS);
    if (length == 0 || (type != MAP_SHARED && type != MAP_PRIVATE && !validated))
        return -EINVAL;
    if (validated && flags & ~FLAGS_THAT_VALIDATE)
        return -EOPNOTSUPP;
    if (flags & MAP_GROWSDOWN && (type != MAP_PRIVATE || !(flags & MAP_ANONYMOUS)))
        return -EINVAL;
    if (length > USER_TOP || flags & MAP_HUGETLB)
        return -ENOMEM;
    if (!may_grow_by(size, locking_of_new(flags)))
        return -EAGAIN;

    struct region region = {
        .rights = rights & ALL_RIGHTS, .shared = flags & MAP_SHARED, .first_page = first_page};
    int result = place(&region, hint, size, flags);
    if (result == 0 && !(flags & MAP_ANONYMOUS))
        result = use_file(&region, file_get(descriptor));
    if (result == 0)
        result = add_region(&region);
    if (result < 0)
        return result;
    lock_or_populate(region.start, region.end, locking_of_new(flags), flags & MAP_POPULATE);
    return (int)region.start;
}

static int sys_munmap(vaddr start, uint32_t length)
{
    if (length == 0 || check_range(start, length) < 0)
        return -EINVAL;
    return map_remove(current->space, start, page_up(start + length));
}

static int sys_mprotect(vaddr start, uint32_t length, uint32_t rights)
{
    int result = check_range(start, length);
    if (result < 0 || length == 0)
        return result;
    if (rights & ~(ALL_RIGHTS | PROT_SEM))
        return -EINVAL;
    return map_protect(current->space, start, page_up(start + length), rights & ALL_RIGHTS);
}

/* Grows the `size` bytes at `from` to `new_size`, in place if it can. Returns their address. */
static int grow_or_move(vaddr from, uint32_t size, uint32_t new_size, uint32_t flags, vaddr to)
{
    struct space *space = current->space;
    enum locking locking = locking_of(from, size);
    if (!may_grow_by(new_size - size, locking))
        return -EAGAIN;
    bool stays = flags <= MREMAP_MAYMOVE && size && in_user_space(from, new_size) &&
                 !regions_overlap(&space->regions, from + size, from + new_size);
    int result = 0;
    if (stays) {
        to = from;
        region_set_end(&space->regions, region_find(&space->regions, from), from + new_size);
        regions_merge(&space->regions, from, from + new_size);
    } else {
        to = flags & MREMAP_FIXED ? to : regions_find_gap(&space->regions, new_size);
        result = flags && to ? map_move(space, from, size, to, new_size) : -ENOMEM;
        if (result == 0 && size && !(flags & MREMAP_DONTUNMAP))
            map_remove(space, from, from + size);
    }
    if (result < 0)
        return result;
    lock_or_populate(to, to + new_size, locking, false);
    return (int)to;
}

static int sys_mremap(vaddr from, uint32_t old_length, uint32_t new_length, uint32_t flags,
                      vaddr to)
{
    uint32_t size = page_up(old_length);
    uint32_t new_size = page_up(new_length);
    bool known_flags = flags <= (MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP);
    if (!known_flags || (flags && !(flags & MREMAP_MAYMOVE)) || from % PAGE_SIZE || !new_size ||
        (flags & MREMAP_DONTUNMAP && old_length != new_length))
        return -EINVAL;
    if (!region_find(&current->space->regions, from))
        return -EFAULT;
    if (flags & MREMAP_FIXED &&
        (to % PAGE_SIZE || to < USER_BOTTOM || !in_user_space(to, new_size) ||
         (from < to + new_size && (uint64_t)to < (uint64_t)from + size)))
        return -EINVAL;
    /* As on Linux, the destination and any excess are unmapped even if the move then fails. */
    int result = flags & MREMAP_FIXED ? sys_munmap(to, new_size) : 0;
    if (result == 0 && size > new_size)
        result = in_user_space(from, size) ? sys_munmap(from + new_size, size - new_size) : -EINVAL;
    if (result < 0)
        return result;
    size = min(size, new_size);
    if (size == new_size && flags <= MREMAP_MAYMOVE)
        return (int)from;

    const struct region *region = region_find(&current->space->regions, from);
    if (!region)
        return -EFAULT;
    if (!size && !region->shared) /* a size of 0 asks for a second mapping of the same pages */
        return -EINVAL;
    if (size > region->end - from)
        return -EFAULT;
    if (region->object && offset_overflows(region_index(region, from), new_size))
        return -EINVAL;
    return grow_or_move(from, size, new_size, flags, to);
}

static int sys_remap_file_pages(vaddr address, uint32_t length, uint32_t rights,
                                uint32_t first_page, uint32_t flags)
{
    vaddr start = page_down(address);
    uint32_t size = page_down(length);
    if (rights || !size || !in_user_space(start, size) || offset_overflows(first_page, size) ||
        !map_covers(current->space, start, start + size))
        return -EINVAL;
    enum locking locking = locking_of(start, size);
    int result = map_set_first_page(current->space, start, start + size, first_page);
    if (result == 0)
        lock_or_populate(start, start + size, locking, !(flags & MAP_NONBLOCK));
    return result;
}

/* Files live in memory, and their mappings always agree with them, so nothing needs writing. */
static int sys_msync(vaddr start, uint32_t length, uint32_t flags)
{
    bool both = flags & MS_ASYNC && flags & MS_SYNC;
    int result =
        both || flags > (MS_ASYNC | MS_INVALIDATE | MS_SYNC) ? -EINVAL : check_range(start, length);
    if (result < 0)
        return result;
    vaddr end = page_up(start + length);
    if (flags & MS_INVALIDATE && map_has_locks(current->space, start, end))
        return -EBUSY;
    for_each_region_in (region, &current->space->regions, start, end) {
        if (!region->shared)
            continue;
        if (region->rights & MAY_WRITE && region->object->inode)
            region->object->inode->modified = time_now();
        if (flags & MS_SYNC)
            object_clear_tail(region->object);
    }
    return map_covers(current->space, start, end) ? 0 : -ENOMEM;
}

static int advise(struct space *space, vaddr start, vaddr end, uint32_t advice)
{
    switch (advice) {
    case ADVICE_NONE:
    case ADVICE_RANDOM:
    case ADVICE_SEQUENTIAL:
        return advise_order(space, start, end, advice);
    case MADV_WILLNEED:
        return advise_needed(space, start, end);
    case MADV_DONTNEED:
        return advise_not_needed(space, start, end);
    case MADV_FREE:
        return advise_free(space, start, end);
    case MADV_COLD:
        return advise_cold(space, start, end);
    case MADV_PAGEOUT:
        return advise_page_out(space, start, end);
    case MADV_NOHUGEPAGE: /* there are no huge pages, and no core dumps */
    case MADV_DONTDUMP:
    case MADV_DODUMP:
        return 0;
    case MADV_REMOVE: /* more than hints: a program may depend on what these do */
    case MADV_DONTFORK:
    case MADV_WIPEONFORK:
    case MADV_POPULATE_READ:
    case MADV_POPULATE_WRITE:
        return syscall_refuse(-EINVAL);
    default:
        return -EINVAL;
    }
}

static int sys_madvise(vaddr start, uint32_t length, uint32_t advice)
{
    int result = wraps_round(start, length) ? -EINVAL : check_range(start, length);
    if (length == 0) /* legal at any address, but mm/space/ takes only those of user space */
        start = 0;
    vaddr end = page_up(start + length);
    if (result == 0)
        result = advise(current->space, start, end, advice);
    return result < 0 || map_covers(current->space, start, end) ? result : -ENOMEM;
}

static int sys_mincore(vaddr start, uint32_t length, vaddr vector)
{
    int result = check_range(start, length);
    vaddr end = page_up(start + length);
    if (result < 0 || !map_covers(current->space, start, end))
        return result < 0 ? result : -ENOMEM;
    while (start < end && sched_take_break()) {
        uint8_t answers[1024];
        uint32_t pages = 0;
        for (; pages < sizeof answers && start < end; start += PAGE_SIZE)
            answers[pages++] = map_is_resident(current->space, start);
        if (!copy_to_user(vector, answers, pages))
            return -EFAULT;
        vector += pages;
    }
    return 0;
}

static int set_locking(vaddr address, uint32_t length, enum locking when)
{
    if (length == 0)
        return 0;
    if (!in_user_space(address, length))
        return wraps_round(address, length) ? -EINVAL : -ENOMEM;
    vaddr start = page_down(address);
    vaddr end = page_up(address + length);
    return when == LOCK_NEVER ? map_unlock(current->space, start, end)
                              : map_lock(current->space, start, end, when);
}

static int sys_mlock2(vaddr start, uint32_t length, uint32_t flags)
{
    if (flags & ~MLOCK_ONFAULT)
        return -EINVAL;
    return set_locking(start, length, flags ? LOCK_ON_FAULT : LOCK_NOW);
}

static int sys_mlockall(uint32_t flags)
{
    if (!(flags & (MCL_CURRENT | MCL_FUTURE)) || flags > (MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT))
        return -EINVAL;
    enum locking when = flags & MCL_ONFAULT ? LOCK_ON_FAULT : LOCK_NOW;
    int result = flags & MCL_CURRENT ? map_lock_all(current->space, when) : 0;
    if (result == 0)
        current->space->locks_new_regions = flags & MCL_FUTURE ? when : LOCK_NEVER;
    return result;
}

static int sys_munlockall(void)
{
    current->space->locks_new_regions = LOCK_NEVER;
    map_unlock_all(current->space);
    return 0;
}

int memory_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_brk:               return sys_brk(a[0]);
    case SYS_mmap2:             return sys_mmap2(a[0], a[1], a[2], a[3], (int)a[4], a[5]);
    case SYS_munmap:            return sys_munmap(a[0], a[1]);
    case SYS_mprotect:          return sys_mprotect(a[0], a[1], a[2]);
    case SYS_madvise:           return sys_madvise(a[0], a[1], a[2]);
    case SYS_mincore:           return sys_mincore(a[0], a[1], a[2]);
    case SYS_mlock:             return sys_mlock2(a[0], a[1], 0);
    case SYS_munlock:           return set_locking(a[0], a[1], LOCK_NEVER);
    case SYS_mlock2:            return sys_mlock2(a[0], a[1], a[2]);
    case SYS_mlockall:          return sys_mlockall(a[0]);
    case SYS_munlockall:        return sys_munlockall();
    case SYS_mremap:            return sys_mremap(a[0], a[1], a[2], a[3], a[4]);
    case SYS_remap_file_pages:  return sys_remap_file_pages(a[0], a[1], a[2], a[3], a[4]);
    case SYS_msync:             return sys_msync(a[0], a[1], a[2]);
    default:                    return -ENOSYS;
    }
    // clang-format on
}
