#include "mm/core/object.h"

#include "drivers/ata.h"
#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"
#include "mm/core/upcalls.h"

enum { NODE_BITS = 5, NODE_ENTRIES = 1 << NODE_BITS };

/* What files must leave for programs: pages of the kernel's share, and pages of memory or swap. */
enum { KERNEL_PAGES_FOR_PROGRAMS = 32, ROOM_FOR_PROGRAMS = 256 };

/* An entry is a swap slot's number, a frame's number with this bit, or 0 if it has neither. */
#define IN_FRAME (1U << 31)

struct link all_objects = LIST_INIT(all_objects);

static uint16_t objects_numbered[PAGE_OWNERS - FIRST_OBJECT_NUMBER]; /* how many have each number */

struct object *object_create(uint64_t size)
{
    struct object *object = kernel_can_spare(0) ? heap_alloc(sizeof *object) : NULL;
    if (object) {
        *object = (struct object){.users = 1, .size = size, .height = 1};
        list_append(&all_objects, &object->link);
    }
    return object;
}

struct object *object_create_in_archive(uint32_t sector, uint32_t size)
{
    struct object *object = object_create(size);
    if (object) {
        object->archive_sector = sector;
        object->archive_size = size;
    }
    return object;
}

bool object_set_name(struct object *object, const char *name)
{
    size_t size = strlen(name) + 1;
    char *copy = kernel_can_spare(0) ? heap_alloc(size) : NULL;
    if (!copy)
        return false;
    memcpy(copy, name, size);
    heap_free(object->name);
    object->name = copy;
    return true;
}

struct object *object_hold(struct object *object)
{
    if (object)
        object->users++;
    return object;
}

void object_release(struct object *object)
{
    if (!object || --object->users)
        return;
    shared_cut(object, 0);
    if (object->number)
        objects_numbered[object->number - FIRST_OBJECT_NUMBER]--;
    list_remove(&object->link);
    heap_free(object->name);
    heap_free(object);
}

/* How many pages a tree of that height has room for. */
static uint32_t span(unsigned height)
{
    return 1U << NODE_BITS * height;
}

static unsigned place_in_node(uint32_t index, unsigned height)
{
    return index >> NODE_BITS * (height - 1) & (NODE_ENTRIES - 1);
}

/* A page's entry; or NULL, with `*missing` set to how many pages the absent subtree covers. */
static uint32_t *find_entry(const struct object *object, uint32_t index, uint32_t *missing)
{
    unsigned height = object->height;
    bool in_tree = index < span(height);
    void *node = in_tree ? object->root : NULL;
    for (; node && height > 1; height--)
        node = ((void **)node)[place_in_node(index, height)];
    *missing = in_tree ? span(height) : OBJECT_PAGES_MAX;
    return node ? (uint32_t *)node + place_in_node(index, 1) : NULL;
}

static uint32_t read_entry(const struct object *object, uint32_t index)
{
    uint32_t missing;
    const uint32_t *entry = find_entry(object, index, &missing);
    return entry ? *entry : 0;
}

/* Also keeps count of the users of each swap slot: an entry that names one is a user. */
static void write_entry(struct object *object, uint32_t index, uint32_t value)
{
    uint32_t missing;
    uint32_t *entry = find_entry(object, index, &missing);
    assert(entry);
    if (value && !(value & IN_FRAME))
        swap_share(value);
    if (*entry && !(*entry & IN_FRAME))
        swap_release(*entry);
    *entry = value;
}

bool object_make_entry(struct object *object, uint32_t index)
{
    for (; index >= span(object->height); object->height++) {
        void **taller = heap_alloc(NODE_ENTRIES * sizeof(void *));
        if (!taller)
            return false;
        taller[0] = object->root;
        object->root = taller;
    }
    void **node = &object->root;
    for (unsigned height = object->height; height > 0; height--) {
        if (!*node)
            *node = heap_alloc(NODE_ENTRIES * sizeof(void *));
        if (!*node)
            return false;
        node = (void **)*node + place_in_node(index, height);
    }
    return true;
}

/* `first` counts from the first page under this node. */
static void drop_entries(void **node, unsigned height, uint32_t first)
{
    for (uint32_t i = first / span(height - 1); *node && height > 1 && i < NODE_ENTRIES; i++)
        drop_entries((void **)*node + i, height - 1, first - min(first, i * span(height - 1)));
    if (first == 0) {
        heap_free(*node);
        *node = NULL;
    }
}

void object_drop_entries(struct object *object, uint32_t first)
{
    drop_entries(&object->root, object->height, first);
    for (; object->height > 1 && first <= span(object->height - 1); object->height--) {
        void **top = object->root;
        object->root = top ? top[0] : NULL;
        heap_free(top);
    }
}

uint32_t object_next_stored(const struct object *object, uint32_t index)
{
    while (index < OBJECT_PAGES_MAX) {
        uint32_t missing;
        const uint32_t *entry = find_entry(object, index, &missing);
        if (entry && *entry)
            return index;
        index = entry ? index + 1 : (index | (missing - 1)) + 1;
    }
    return OBJECT_PAGES_MAX;
}

struct frame *object_frame(const struct object *object, uint32_t index)
{
    uint32_t entry = read_entry(object, index);
    return entry & IN_FRAME ? &frame_table[entry & ~IN_FRAME] : NULL;
}

uint32_t object_home(const struct object *object, uint32_t index)
{
    uint32_t entry = read_entry(object, index);
    if (entry)
        return entry & IN_FRAME ? 0 : entry;
    if (index >= divide_up(object->archive_size, PAGE_SIZE))
        return 0;
    return HOME_IN_FILE | (object->archive_sector + index * SECTORS_PER_PAGE);
}

uint32_t object_original_sector(const struct object *object, uint32_t index)
{
    struct frame *frame = object_frame(object, index);
    if (frame && (frame->owes_write || frame_dirty(frame)))
        return 0;
    uint32_t home = frame ? frame->home : object_home(object, index);
    return home_is_file(home) ? home & ~HOME_IN_FILE : 0;
}

void object_take_frame(struct object *object, uint32_t index, struct frame *frame)
{
    assert(!frame->object && !frame_is_mapped(frame) && !object_frame(object, index));
    frame->object = object;
    frame->page.id = object_page_id(object, index);
    write_entry(object, index, IN_FRAME | frame_number(frame));
}

void object_lose_frame(struct frame *frame)
{
    assert(!frame->owes_write);
    write_entry(frame->object, frame_index(frame), home_is_slot(frame->home) ? frame->home : 0);
    frame->object = NULL;
}

void object_forget_page(struct object *object, uint32_t index)
{
    struct frame *frame = object_frame(object, index);
    if (frame)
        frame->object = NULL;
    write_entry(object, index, 0);
}

/* The next number that no object has, unless there are more objects than numbers. */
static uint32_t take_number(void)
{
    static uint32_t last = COUNT_OF(objects_numbered) - 1;
    for (size_t tries = 0; tries <= COUNT_OF(objects_numbered); tries++) {
        last = (last + 1) % COUNT_OF(objects_numbered);
        if (!objects_numbered[last])
            break;
    }
    objects_numbered[last]++;
    return FIRST_OBJECT_NUMBER + last;
}

page_id object_page_id(struct object *object, uint32_t index)
{
    if (!object->number)
        object->number = take_number();
    return page_name(object->number, index);
}

bool files_may_grow(void)
{
    return kernel_can_spare(KERNEL_PAGES_FOR_PROGRAMS);
}

bool files_may_store_a_page(void)
{
    int32_t room = (int32_t)(swap_slots_free() + frames_from_archive) + frames_unspent;
    return room > (int32_t)clamp(options.frames / 4, 1, ROOM_FOR_PROGRAMS);
}
