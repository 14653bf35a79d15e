#include "kernel/unix/path.h"

#include "kernel/lib/format.h"
#include "kernel/lib/string.h"

enum { LINKS_MAX = 40 };

static int step(struct place *place, const char *text, size_t length)
{
    struct inode *directory = place->inode;
    if (!directory)
        return -ENOENT;
    if (!inode_is(directory, S_IFDIR))
        return -ENOTDIR;
    if (length > NAME_MAX)
        return -ENAMETOOLONG;
    *place = (struct place){.directory = directory, .last = text, .length = length};
    if (length <= 2 && text[0] == '.' && text[length - 1] == '.') {
        place->inode = length == 1 ? directory : inode_parent(directory);
        return place->inode ? 0 : -ENOENT;
    }
    if (directory->operations->refresh)
        directory->operations->refresh(directory);
    place->name = name_find(directory, text, length);
    place->inode = place->name ? place->name->inode : NULL;
    return inode_parent(directory) ? 0 : -ENOENT;
}

int path_walk(struct inode *start, const char *path, bool follow, struct place *place)
{
    const char *rests[LINKS_MAX]; /* what remains of each path that a link has interrupted */
    unsigned depth = 0;
    unsigned links = 0;
    bool final_slash = false;
    *place = (struct place){.inode = *path == '/' ? root : start};
    if (!*path)
        return -ENOENT;
    for (;;) {
        for (; *path == '/'; path++)
            final_slash = true;
        if (!*path && depth) {
            path = rests[--depth];
            continue;
        }
        if (!*path)
            break;
        size_t length = strchr(path, '/') ? (size_t)(strchr(path, '/') - path) : strlen(path);
        int result = step(place, path, length);
        if (result < 0)
            return result;
        path += length;
        final_slash = false;

        const struct inode *link = place->inode;
        if (!link || !inode_is(link, S_IFLNK) || !(follow || *path || depth))
            continue;
        if (++links > LINKS_MAX)
            return -ELOOP;
        if (link->operations->follow) {
            *place = (struct place){.inode = link->operations->follow(link)};
            if (!place->inode)
                return -ENOENT;
        } else {
            rests[depth++] = path;
            path = link->target;
            *place = (struct place){.inode = *path == '/' ? root : place->directory};
        }
    }
    place->final_slash = final_slash;
    return final_slash && place->inode && !inode_is(place->inode, S_IFDIR) ? -ENOTDIR : 0;
}

char *path_of(const struct inode *inode, char buffer[PATH_MAX])
{
    char *start = buffer + PATH_MAX - 1;
    *start = '\0';
    if (inode == root)
        *--start = '/';
    for (; inode != root; inode = inode_parent(inode)) {
        const struct name *name = inode_name(inode);
        if (!name || strlen(name->text) >= (size_t)(start - buffer))
            return NULL;
        start = memcpy(start - strlen(name->text), name->text, strlen(name->text));
        *--start = '/';
    }
    return start;
}

const char *path_describe(const struct inode *inode, char buffer[PATH_MAX])
{
    const char *path = path_of(inode, buffer);
    if (path)
        return path;
    struct message text = {0};
    if (inode_is(inode, S_IFIFO))
        message_add(&text, "pipe:[%u]", inode->number);
    else
        message_add(&text, "/%s (deleted)", inode_object(inode) ? inode->object->name : "");
    return memcpy(buffer, text.text, text.length + 1);
}
