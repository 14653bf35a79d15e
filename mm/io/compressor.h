/*
 * Under `compress=`, dirty pages are offered to swap's compressed pool when the cleaner would write
 * them. A page that the pool takes is clean at once. Nothing here sleeps.
 */
#pragma once

#include "mm/core/frame.h"

/*
 * Offers the modified list's oldest pages, until the pool has taken a few. The rest wait, since a
 * soft fault may yet take them back. Returns false if the pool takes none.
 */
bool compressor_take_modified(void);

/* Offers a page that stays resident. Returns whether the compressed pool has taken it. */
bool compressor_take_resident(struct frame *frame);

/*
 * A page of a file is being evicted. If it is a program's code or constants, offers it even though
 * it is clean. Code shrinks little, but it is used again and again, and each page of it costs a
 * read of the program disk.
 */
void compressor_take_code(struct frame *frame);

/* If the pool is nearly full, or `compress=` has been lowered, starts emptying it to the disk. */
void compressor_make_room(void);
