/* Giving frames up when more are in use than `frames=`: it has been cut, or pages are unlocked. */
#pragma once

#include "mm/core/space.h"

/* Evicts and writes pages until that is no longer so. May sleep. */
void shrink_to_budget(struct space *space);

/*
 * Whether some process is doing that. A soft fault must then wait too: a program that takes its
 * dirty pages back faster than they are written would keep them all for ever.
 */
bool shrink_is_under_way(void);
