/*
 * The page buffer: where a victim waits between leaving its page table and losing its frame.
 *
 * A clean victim goes to the tail of the free list. A dirty one goes to the modified list, and to
 * the free list once it is written (cleaner.h). Frames are reused from the free list's head. Until
 * then a "soft" fault takes the page back with no I/O, so a poor choice of victim costs little.
 */
#pragma once

#include "mm/core/frame.h"

/* Puts a frame that has left its pool on the free list or the modified list, or empties it. */
void buffer_put(struct frame *frame);

/* Makes the frame EMPTY. It must be in no pool, and its page clean or no longer needed. */
void buffer_empty(struct frame *frame);

/* Empties a buffered frame if no one can ask for its page any more. NULL is allowed. */
void buffer_forget_if_unwanted(struct frame *frame);

/* How many frames buffer_take() can give at once. Negative while more are in use than `frames=`. */
static inline int32_t buffer_ready(void)
{
    return frames_unspent + (int32_t)frames_in[FRAME_CLEAN];
}

/* Takes an empty frame, or the free list's oldest, as LOADING. Call reclaim_frames() first. */
struct frame *buffer_take(void);

/* Gives back a LOADING frame that is not needed after all. */
void buffer_discard(struct frame *frame);

/* Empties the free list: all of it, or as much as is over `frames=`. */
void buffer_drain(void);
void buffer_keep_within_budget(void);

/* Wakes those who wait for a frame to be freed, loaded or unpinned. */
void buffer_frames_changed(void);

/* Sleeps until the next buffer_frames_changed(). Returns false if the process is killed. */
bool buffer_wait(void);
