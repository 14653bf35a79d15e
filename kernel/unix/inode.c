#include "kernel/unix/inode.h"

#include "kernel/lib/string.h"
#include "mm/core/heap.h"

enum { NAMES_MAX = UINT16_MAX, CHAINS = 512 };

struct link all_inodes = LIST_INIT(all_inodes);
struct inode *root;
const struct operations no_operations;

static struct name *chains[CHAINS]; /* every name, by a hash of its directory and its text */
static uint32_t name_count;

/* The time to stamp on a file. During the boot, whose length varies, it is 0. */
static nanoseconds file_time(void)
{
    return task_count ? time_now() : 0;
}

struct inode *inode_create(uint32_t mode, const struct operations *operations)
{
    static uint32_t numbers;
    struct inode *inode = files_may_grow() ? heap_alloc(sizeof *inode) : NULL;
    if (!inode)
        return NULL;
    *inode = (struct inode){.operations = operations,
                            .number = ++numbers,
                            .users = 1,
                            .mode = (uint16_t)mode,
                            .modified = file_time(),
                            .names = LIST_INIT(inode->names),
                            .lock = LOCK_INIT(inode->lock)};
    inode->accessed = (uint32_t)(inode->modified / SECOND);
    if (inode_is(inode, S_IFDIR))
        list_init(&inode->entries);
    list_append(&all_inodes, &inode->link);
    return inode;
}

struct inode *inode_create_link(const char *target)
{
    struct inode *link = inode_create(S_IFLNK | 0777, &no_operations);
    if (link && (link->target = heap_alloc(strlen(target) + 1))) {
        memcpy(link->target, target, strlen(target));
        return link;
    }
    inode_release(link);
    return NULL;
}

static void inode_free(struct inode *inode)
{
    if (inode_object(inode))
        inode->object->inode = NULL;
    object_release(inode_object(inode));
    if (inode_is(inode, S_IFLNK) && !inode->operations->follow)
        heap_free(inode->target);
    list_remove(&inode->link);
    heap_free(inode);
}

struct inode *inode_hold(struct inode *inode)
{
    if (inode)
        inode->users++;
    return inode;
}

void inode_release(struct inode *inode)
{
    if (inode && --inode->users == 0 && inode->name_count == 0)
        inode_free(inode);
}

void inodes_free_all(void)
{
    for_each_inode (inode) {
        if (inode_is(inode, S_IFDIR))
            for_each_name (name, inode)
                heap_free(name);
        inode_free(inode);
    }
}

static struct name **chain_of(const struct inode *directory, const char *text, size_t length)
{
    uint32_t key = directory->number;
    for (size_t i = 0; i < length; i++)
        key = key * 33 + (uint8_t)text[i];
    return &chains[hash_to(key, CHAINS)];
}

struct name *name_find(struct inode *directory, const char *text, size_t length)
{
    struct name *name = *chain_of(directory, text, length);
    while (name && (name->directory != directory || strncmp(name->text, text, length) != 0 ||
                    name->text[length]))
        name = name->next_in_chain;
    return name;
}

/* A directory is mostly read in order, so a search starts at the name that the last one found. */
static struct name *last_listed;

struct name *name_from(struct inode *directory, uint64_t serial)
{
    bool goes_on =
        last_listed && last_listed->directory == directory && last_listed->serial <= serial;
    struct name *name = goes_on ? last_listed : list_first(&directory->entries, struct name, link);
    while (name && name->serial < serial)
        name = list_item(&directory->entries, name->link.next, struct name, link);
    return last_listed = name;
}

bool name_add(struct inode *directory, const char *text, size_t length, struct inode *inode)
{
    static uint32_t serials = 2; /* "." and ".." come first */
    bool room = files_may_grow() && name_count < NAMES_MAX;
    struct name *name = room ? heap_alloc(sizeof *name + length + 1) : NULL;
    if (!name)
        return false;
    struct name **chain = chain_of(directory, text, length);
    *name = (struct name){
        .next_in_chain = *chain, .directory = directory, .inode = inode, .serial = serials++};
    *chain = name;
    name_count++;
    memcpy(name->text, text, length);
    list_append(&directory->entries, &name->link);
    directory->modified = file_time();
    list_prepend(&inode->names, &name->same_inode);
    inode->name_count++;
    return true;
}

struct inode *name_give(struct inode *directory, const char *text, size_t length,
                        struct inode *inode)
{
    bool named = inode && name_add(directory, text, length, inode);
    inode_release(inode);
    return named ? inode : NULL;
}

void name_remove(struct name *name)
{
    struct inode *inode = inode_hold(name->inode);
    name->directory->modified = file_time();
    struct name **at = chain_of(name->directory, name->text, strlen(name->text));
    while (*at != name)
        at = &(*at)->next_in_chain;
    *at = name->next_in_chain;
    name_count--;
    if (last_listed == name)
        last_listed = NULL;
    list_remove(&name->link);
    inode->name_count--;
    list_remove(&name->same_inode);
    heap_free(name);
    inode_release(inode);
}
