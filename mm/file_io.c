#include "mm/file_io.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/storage/archive.h"
#include "mm/core/home.h"
#include "mm/core/upcalls.h"
#include "mm/fault.h"

/* Makes a page resident, until the caller next sleeps. Returns NULL if it cannot. */
static struct frame *bring_in(struct object *object, uint32_t index, bool write)
{
    struct fault fault = {.space = current->space,
                          .write = write,
                          .id = object_page_id(object, index),
                          .object = object,
                          .index = index};
    return fault_serve(&fault) ? fault.frame : NULL;
}

static uint32_t index_of(uint64_t offset)
{
    return (uint32_t)(offset >> PAGE_SHIFT);
}

static char *byte_in(const struct frame *frame, uint64_t offset)
{
    return (char *)frame_contents(frame) + offset % PAGE_SIZE;
}

static bool is_stored(const struct object *object, uint32_t index)
{
    return object_frame(object, index) || home_is_slot(object_home(object, index));
}

/* How many of `size` bytes from `offset` lie both in that page and in the object. */
static uint32_t readable(const struct object *object, uint64_t offset, uint32_t size)
{
    size = min(size, PAGE_SIZE - offset % PAGE_SIZE);
    if (offset >= object->size)
        return 0;
    return object->size - offset < size ? (uint32_t)(object->size - offset) : size;
}

/*
 * Reads a page that is still on the program disk. It uses none of the frames, so that a program's
 * input does not disturb the paging that is being studied.
 */
static bool read_original(const struct object *object, uint32_t offset, char *to, uint32_t size)
{
    uint32_t start = page_down(offset);
    uint32_t in_archive = min(size, object->archive_size - min(object->archive_size, offset));
    const char *page = archive_buffered_page(object->archive_sector + start / SECTOR_SIZE,
                                             object->archive_size - start, options.prepage);
    if (!page)
        return false;
    memcpy(to, page + offset % PAGE_SIZE, in_archive);
    memset(to + in_archive, 0, size - in_archive);
    return true;
}

int object_read(struct object *object, uint64_t offset, void *to, uint32_t size)
{
    size = readable(object, offset, size);
    uint32_t index = index_of(offset);
    if (size && object_original_sector(object, index))
        return read_original(object, (uint32_t)offset, to, size) ? (int)size : -EIO;
    if (!size || !is_stored(object, index)) {
        memset(to, 0, size);
        return (int)size;
    }
    struct frame *frame = bring_in(object, index, false);
    if (!frame)
        return -EIO;
    size = readable(object, offset, size); /* the file may have shrunk meanwhile */
    memcpy(to, byte_in(frame, offset), size);
    return (int)size;
}

static bool is_zeros(const char *bytes, uint32_t size)
{
    return !bytes[0] && !memcmp(bytes, bytes + 1, size - 1);
}

int object_clear_tail(struct object *object)
{
    for (uint64_t size; (size = object->size) % PAGE_SIZE;) {
        uint32_t index = index_of(size);
        bool in_archive = object_original_sector(object, index);
        if (in_archive ? object->archive_size <= size : !is_stored(object, index))
            return 0;
        if (!object_make_entry(object, index))
            return -ENOSPC;
        struct frame *frame = bring_in(object, index, false);
        if (!frame)
            return -EIO;
        if (size != object->size)
            continue;
        if (!is_zeros(byte_in(frame, size), PAGE_SIZE - size % PAGE_SIZE)) {
            memset(byte_in(frame, size), 0, PAGE_SIZE - size % PAGE_SIZE);
            frame->dirty = frame->owes_write = true;
        }
        return 0;
    }
    return 0;
}

int object_write(struct object *object, uint64_t offset, const void *from, uint32_t size)
{
    if (offset >= OBJECT_SIZE_MAX)
        return -EFBIG;
    uint32_t index = index_of(offset);
    if (!is_stored(object, index) &&
        !(files_may_store_a_page() && files_may_grow() && object_make_entry(object, index)))
        return -ENOSPC;
    int result = offset > object->size ? object_clear_tail(object) : 0;
    struct frame *frame = result == 0 ? bring_in(object, index, true) : NULL;
    if (!frame)
        return result ? result : -EIO;

    size = min(size, PAGE_SIZE - offset % PAGE_SIZE);
    memcpy(byte_in(frame, offset), from, size);
    frame->dirty = frame->owes_write = true;
    if (home_is_file(frame->home)) /* the program disk's copy is out of date */
        home_forget(frame);
    if (object->size < offset + size)
        object->size = offset + size;
    return (int)size;
}

int object_resize(struct object *object, uint64_t size)
{
    if (size > OBJECT_SIZE_MAX)
        return -EFBIG;
    int result = size > object->size ? object_clear_tail(object) : 0;
    if (result < 0)
        return result;
    bool shrinks = size < object->size;
    if (shrinks)
        shared_cut(object, index_of(size + PAGE_SIZE - 1));
    object->size = size;
    return shrinks ? object_clear_tail(object) : 0;
}

int object_peek(struct object *object, uint32_t index, void *page)
{
    uint32_t sector = object_original_sector(object, index);
    const struct frame *frame = object_frame(object, index);
    uint32_t slot = object_home(object, index);
    page_zero(page);
    if (sector) {
        uint32_t size = min(object->archive_size - index * PAGE_SIZE, PAGE_SIZE);
        return archive_read(sector, size, page) ? 0 : -EIO;
    }
    if (frame)
        memcpy(page, frame_contents(frame), PAGE_SIZE);
    /* The disk serves requests in order, so the slot cannot be written again before it is read. */
    return slot && swap_read(&(struct page_read){slot, page}, 1) == READ_FAILED ? -EIO : 0;
}
