/* Getting frames when none is empty, by evicting pages and writing the dirty ones. */
#pragma once

#include "mm/core/space.h"

/*
 * Works until buffer_take() can give `wanted` frames, for a fault in `space`. Returns how many it
 * can: fewer if memory is tight, and 0 only if the process has been killed. May sleep; the frames
 * are the caller's only until it next does.
 */
uint32_t reclaim_frames(struct space *space, uint32_t wanted);
