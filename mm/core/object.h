/*
 * Objects: memory that belongs to no one address space. A file's contents are an object, and so is
 * shared anonymous memory.
 *
 * An object is a sparse array of pages. Each is in a frame, or in a swap slot, or has never
 * been written: then it is on the program disk, or is zeros. Only the object knows which. A
 * page-table entry for one of its pages is just a cache of that, and may be dropped at any time.
 *
 * This file keeps the array. mm/space/shared.h maps objects; mm/file_io.h reads and writes them.
 */
#pragma once

#include "mm/core/frame.h"

/* A page's index is part of its page_id, which has 20 bits for it. */
enum { OBJECT_PAGES_MAX = 1 << 20 };
#define OBJECT_SIZE_MAX ((uint64_t)OBJECT_PAGES_MAX * PAGE_SIZE)

struct object {
    struct link link;
    uint32_t users;      /* reference count: regions, files and processes */
    uint32_t number;     /* part of each page's page_id; 0 until one is needed */
    uint64_t size;       /* in bytes */
    char *name;          /* for people to read; NULL for anonymous memory */
    struct inode *inode; /* the file whose contents it is, while that exists; else NULL */

    uint32_t archive_sector, archive_size; /* its original contents, on the program disk */

    /* A tree of `height` levels, like a page table's. Its leaves are the pages' entries. */
    void *root;
    unsigned height;
};

extern struct link all_objects;

#define for_each_object(name) list_for_each (name, &all_objects, struct object, link)

/* Both return NULL if kernel memory is short. The new object has one reference, the caller's. */
struct object *object_create(uint64_t size);
struct object *object_create_in_archive(uint32_t sector, uint32_t size);

/* Keeps a copy of the name. Returns false if kernel memory is short. */
bool object_set_name(struct object *object, const char *name);

/* Add or drop a reference, unless `object` is NULL. The last drop frees it. Neither sleeps. */
struct object *object_hold(struct object *object);
void object_release(struct object *object);

/* The frame that holds a page, or NULL. */
struct frame *object_frame(const struct object *object, uint32_t index);

/* Where on disk (home.h) a page is. Returns 0 if the object has it in a frame, or it is zeros. */
uint32_t object_home(const struct object *object, uint32_t index);

/* The page's sector on the program disk, if it has one and has not been changed; else 0. */
uint32_t object_original_sector(const struct object *object, uint32_t index);

/* The first page from `index` on that is in a frame or a slot, or OBJECT_PAGES_MAX. */
uint32_t object_next_stored(const struct object *object, uint32_t index);

#define for_each_stored_page(name, object)                                       \
    for (uint32_t name = object_next_stored(object, 0); name < OBJECT_PAGES_MAX; \
         name = object_next_stored(object, name + 1))

/* Grows the tree so that the page has an entry. Returns false if kernel memory runs out. */
bool object_make_entry(struct object *object, uint32_t index);

/* Frees the part of the tree that is for the pages from `first` on, none of which is stored. */
void object_drop_entries(struct object *object, uint32_t first);

/* Records that `frame` now holds page `index`. Call object_make_entry() first. */
void object_take_frame(struct object *object, uint32_t index, struct frame *frame);

/* The frame is clean and about to be emptied. Its object notes where on disk the page is. */
void object_lose_frame(struct frame *frame);

/* The page ceases to exist. A frame that held it is the caller's to free. */
void object_forget_page(struct object *object, uint32_t index);

/* The page's id, for policies and traces. It is the same whoever maps the page, and wherever. */
page_id object_page_id(struct object *object, uint32_t index);

/* Whether files may take more kernel memory. They leave enough to start one more program. */
bool files_may_grow(void);

/* Whether a file may have one more page, and still leave programs room in memory or in swap. */
bool files_may_store_a_page(void);

static inline uint32_t object_pages(const struct object *object)
{
    return (uint32_t)((object->size + PAGE_SIZE - 1) >> PAGE_SHIFT);
}

/* Which page of its object the frame holds. */
static inline uint32_t frame_index(const struct frame *frame)
{
    return frame->page.id % OBJECT_PAGES_MAX;
}
