/* The program disk: a tar archive, which is never written. A file lies in adjacent sectors. */
#pragma once

#include "drivers/ata.h"
#include "kernel/lib/format.h"
#include "kernel/storage/ustar.h"

extern struct ata_drive *archive_drive;

/* Takes note of a member whose bytes start at `sector`. Returns false if memory is short. */
typedef bool archive_visitor(const struct ustar_entry *entry, uint32_t sector);

/* Reads the headers, and shows each to `add`. Sleeps. */
bool archive_init(struct ata_drive *drive, archive_visitor *add, struct message *why);

/*
 * Reads up to a page of bytes into a page from kernel_page_alloc(), and zeroes the rest of it.
 * Sleeps. Returns false on a disk error.
 */
bool archive_read(uint32_t sector, uint32_t size, void *page);

/* For mm/watch/: reads part of the file at `sector`, with the clock stopped. Does not sleep. */
bool archive_peek(uint32_t sector, uint32_t offset, void *to, uint32_t size);

/*
 * For read(): the page that starts at `sector`, from a small buffer that is apart from the frames.
 * The file has `left` bytes from there, of which up to `ahead` more pages are read with this one.
 * Sleeps, and the page is valid until the caller next sleeps. Returns NULL on a disk error.
 */
const void *archive_buffered_page(uint32_t sector, uint32_t left, uint32_t ahead);
