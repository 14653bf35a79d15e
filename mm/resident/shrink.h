/* Giving frames up when more are in use than `frames=`: after it is lowered, or after munlock. */
#pragma once

#include "mm/core/space.h"

/* Evicts and writes pages until no more frames are in use than `frames=` allows. May sleep. */
void shrink_to_budget(struct space *space);

/*
 * Whether shrink_to_budget() is running. A soft fault must then wait too: a program that takes its
 * dirty pages back faster than they are written would keep them all for ever.
 */
bool shrink_is_under_way(void);
