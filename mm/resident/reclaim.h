/* Getting frames when none is empty, by evicting pages and writing the dirty ones. */
#pragma once

#include "mm/core/space.h"

/*
 * Works until buffer_take() can give `wanted` frames, for a fault in `space`. Returns how many it
 * can: fewer if memory is tight, and 0 only if the process has been killed. May sleep; the frames
 * are the caller's only until it next does.
 */
uint32_t reclaim_frames(struct space *space, uint32_t wanted);

/* Works until no more frames are in use than `frames=` allows. May sleep. */
void reclaim_excess(struct space *space);

/*
 * Whether reclaim_excess() is at work. A soft fault must then wait for it: a program that takes its
 * dirty pages back faster than they are written would keep them all for ever.
 */
bool reclaim_is_shrinking(void);
