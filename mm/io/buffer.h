/*
 * The page buffer: where a victim waits between leaving its page table and losing its frame.
 *
 * A clean victim goes to the tail of the free list, and a dirty one to the modified list, from
 * which the cleaner moves it to the free list. Frames are handed out from the free list's head.
 * Until then a fault takes the page back with no I/O, so a poor choice of victim costs little.
 */
#pragma once

#include "mm/core/frame.h"

/* Puts a frame that has left its pool on the free list or the modified list, or empties it. */
void buffer_put(struct frame *frame);

/* The page leaves memory. It is in no pool, and is clean or wanted by no one. */
void buffer_empty(struct frame *frame);

/* Empties a buffered frame if no one can ask for its page any more. Takes NULL too. */
void buffer_forget_if_unwanted(struct frame *frame);

/* How many frames buffer_take() can give at once. Negative while more are in use than `frames=`. */
static inline int32_t buffer_ready(void)
{
    return frames_unspent + (int32_t)frames_in[FRAME_CLEAN];
}

/* An empty frame, or else the free list's oldest, now LOADING. Call reclaim_frames() first. */
struct frame *buffer_take(void);

/* Gives back a LOADING frame that is not needed after all. */
void buffer_discard(struct frame *frame);

/* Empties the free list: all of it, or as much as is over `frames=`. */
void buffer_drain(void);
void buffer_keep_within_budget(void);

/* Wakes those who wait for a frame to be freed, loaded or unpinned. */
void buffer_frames_changed(void);

/* Sleeps until that happens. Returns false if the process has been killed. */
bool buffer_wait(void);
