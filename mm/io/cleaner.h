/*
 * The cleaning policy: when dirty pages are written to swap, and how.
 *
 * Pages go in clusters, to adjacent slots, with one command. Under clean=demand that happens when a
 * fault finds no other frame. Under clean=ahead a daemon writes each cluster as soon as it has
 * gathered, while programs run. The daemon has no thread: evictions and finished writes drive it.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/core/frame.h"

/* Starts the writes that are due. To be called after pages are evicted or queued. */
void cleaner_run(void);

/* A fault is waiting for a frame. Returns false if no write is, or can be, under way. */
bool cleaner_write_now(void);

/* Writes all that is queued or on the modified list. */
void cleaner_flush(void);

/*
 * Has a dirty page written while it stays resident, with the next cluster. It counts as clean from
 * now on. Returns false if it cannot be queued now.
 */
bool cleaner_queue(struct frame *frame);

/* Starts the write of the cluster that is being gathered, if there is one. */
void cleaner_submit_queued(void);
