/*
 * Reading, writing and resizing an object, as the calls on files do.
 *
 * These use the very frames that a mapping of the file uses, so the two always agree. To bring a
 * page in they call the page-fault handler, and that is counted as a fault. The page then belongs
 * to the caller's resident set, although no entry maps it.
 *
 * All may sleep, and return a negative error if they fail.
 */
#pragma once

#include "mm/core/object.h"

/* Each moves up to `size` bytes, but no further than the end of a page, and returns how many. */
int object_read(struct object *object, uint64_t offset, void *to, uint32_t size);
/* The object grows as needed. Fails with ENOSPC if memory and swap are full, or with EFBIG. */
int object_write(struct object *object, uint64_t offset, const void *from, uint32_t size);

/* Pages past the new size are unmapped everywhere. Bytes that are added read as zeros. */
int object_resize(struct object *object, uint64_t size);

/* Zeroes what a mapping may have written past the object's end, in its last page. */
int object_clear_tail(struct object *object);

/* Copies one page to a page from kernel_page_alloc(). It needs no frame and no address space. */
int object_peek(struct object *object, uint32_t index, void *page);
