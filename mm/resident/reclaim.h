/* Getting frames when none is empty, by evicting pages and writing the dirty ones. */
#pragma once

#include "mm/core/space.h"

/*
 * Evicts and writes pages until buffer_take() can give `wanted` frames, for a fault in `space`.
 * Returns how many it can give: fewer if memory is tight, and 0 only if the process is killed. May
 * sleep. The frames are not reserved, so the caller must take them before it sleeps again.
 */
uint32_t reclaim_frames(struct space *space, uint32_t wanted);
