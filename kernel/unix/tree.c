#include "kernel/unix/tree.h"

#include "kernel/base/host.h"
#include "kernel/lib/string.h"
#include "kernel/process/upcalls.h"
#include "kernel/unix/device.h"
#include "kernel/unix/path.h"
#include "kernel/unix/proc.h"
#include "kernel/unix/regular.h"
#include "mm/file_io.h"

/* The launcher adds this to the archive. It lists the paths to save, each ended by a NUL. */
#define SAVE_LIST ".files-to-save"

static struct object *save_list;
static char *save_pages[2]; /* set aside, since programs may use up the kernel's memory */

static struct inode *find(const char *path, bool follow)
{
    struct place place;
    return path_walk(root, path, follow, &place) == 0 ? place.inode : NULL;
}

struct object *tree_find_contents(const char *path)
{
    const struct inode *inode = find(path, true);
    return inode ? inode_object(inode) : NULL;
}

/* As `mkdir -p`, for the first `length` bytes of a path. Returns NULL if a file is in the way. */
static struct inode *make_directories(const char *path, size_t length)
{
    char part[USTAR_NAME_MAX + 1] = {0};
    struct place place = {.inode = root};
    for (size_t at = 0; at < length; at++) {
        part[at] = path[at];
        if (at + 1 < length && path[at + 1] != '/')
            continue;
        if (path_walk(root, part, true, &place) < 0)
            return NULL;
        if (!place.inode)
            place.inode = name_give(place.directory, place.last, place.length,
                                    inode_create(S_IFDIR | 0755, &no_operations));
    }
    return place.inode && inode_is(place.inode, S_IFDIR) ? place.inode : NULL;
}

/* A later member replaces an earlier one, as when tar unpacks them, unless that is a directory. */
static bool add_member(const struct ustar_entry *entry, uint32_t sector)
{
    if (!strcmp(entry->name, SAVE_LIST) && !save_list) {
        save_list = object_create_in_archive(sector, entry->size);
        save_pages[0] = kernel_page_alloc();
        return (save_pages[1] = kernel_page_alloc()) && save_list;
    }
    size_t length = strlen(entry->name);
    while (entry->type != USTAR_DIRECTORY && length && entry->name[length] != '/')
        length--;
    make_directories(entry->name, length);
    struct place place;
    struct inode *same = entry->type == USTAR_HARD_LINK ? find(entry->target, false) : NULL;
    if (entry->type == USTAR_DIRECTORY || entry->type == USTAR_OTHER ||
        (entry->type == USTAR_HARD_LINK && (!same || inode_is(same, S_IFDIR))) ||
        path_walk(root, entry->name, false, &place) < 0 ||
        (place.inode && inode_is(place.inode, S_IFDIR)))
        return files_may_grow();

    struct inode *inode =
        same ? inode_hold(same)
        : entry->type == USTAR_SYMBOLIC_LINK
            ? inode_create_link(entry->target)
            : regular_create(0755, object_create_in_archive(sector, entry->size), entry->name);
    bool added = name_give(place.directory, place.last, place.length, inode);
    if (place.name)
        name_remove(place.name);
    return added;
}

static struct inode *standard_directory(const char *path, uint16_t permissions)
{
    struct inode *directory = make_directories(path, strlen(path));
    if (directory)
        directory->mode = S_IFDIR | permissions;
    return directory;
}

bool tree_init(struct ata_drive *drive, struct message *why)
{
    root = inode_create(S_IFDIR | 0755, &no_operations);
    if (root && !archive_init(drive, add_member, why))
        return false;
    if (!root || !devices_init(standard_directory("dev", 0755)))
        return refuse(why, "there are too many files for this memory");
    standard_directory("dev/shm", 01777);
    standard_directory("tmp", 01777);
    if (!find("proc", false))
        proc_init(standard_directory("proc", 0555));
    return true;
}

/* In Base64, without the zeros at its end. */
static void send_page(unsigned file, uint32_t index, const uint8_t *page)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint32_t size = PAGE_SIZE;
    while (size && !page[size - 1])
        size--;
    host_printf("part [%u,%u,\"", file, index);
    for (uint32_t bit = 0; bit < size * 8; bit += 6) {
        uint32_t pair = (uint32_t)page[bit / 8] << 8 | (bit / 8 + 1 < size ? page[bit / 8 + 1] : 0);
        host_byte((uint8_t)digits[pair >> (10 - bit % 8) & 63]);
    }
    host_printf("\"]\n");
}

/* Returns what went wrong, or "". */
static const char *send_pages(unsigned file, struct object *object, void *page)
{
    if (!object)
        return "the run left no such file";
    for (uint32_t index = 0; index < object_pages(object); index++) {
        if (!object_frame(object, index) && !object_home(object, index) &&
            !object_original_sector(object, index))
            continue;
        if (object_peek(object, index, page) < 0)
            return "a disk cannot be read";
        send_page(file, index, page);
    }
    return "";
}

void tree_save(void)
{
    char *list = save_pages[0];
    if (!save_list || object_peek(save_list, 0, list) < 0)
        return;
    list[PAGE_SIZE - 2] = list[PAGE_SIZE - 1] = '\0';
    unsigned file = 0;
    for (const char *path = list; *path; path += strlen(path) + 1) {
        struct object *object = tree_find_contents(path);
        const char *problem = send_pages(file++, object, save_pages[1]);
        host_printf("saved [%llu,\"%s\"]\n", object ? object->size : 0, problem);
    }
}

void tree_free(void)
{
    inodes_free_all();
    object_release(save_list);
    for (size_t i = 0; save_list && i < COUNT_OF(save_pages); i++)
        kernel_page_free(save_pages[i]);
}
