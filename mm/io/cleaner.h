/*
 * The cleaning policy: when dirty pages are written to swap, and how.
 *
 * A "cluster" of pages is written to adjacent slots with one disk command. Under clean=demand that
 * happens when a fault finds no other frame. Under clean=ahead, once memory is full, each cluster
 * is written as it fills, while programs run. This "daemon" has no thread: it runs after evictions
 * and finished writes. Nothing here sleeps.
 */
#pragma once

#include "mm/core/frame.h"

/* Starts the writes that are due. To be called after pages are evicted or queued. */
void cleaner_run(void);

/* Starts a write for a fault that needs a frame. False if none is, or can be, under way. */
bool cleaner_write_now(void);

/* Starts writing every page that is queued or on the modified list. */
void cleaner_flush(void);

/*
 * Queues a dirty page that stays resident, by adding it to the next cluster. It counts as clean
 * from now on. Returns false if it cannot be queued now.
 */
bool cleaner_queue(struct frame *frame);

/* Starts the write of the cluster that is being gathered, if there is one. */
void cleaner_submit_queued(void);
