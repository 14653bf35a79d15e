/* fork: a copy of an address space, in which no page is copied until one side writes to it. */
#pragma once

#include "mm/core/space.h"

/* Returns NULL if kernel memory is short. Does not sleep. */
struct space *space_fork(struct space *parent, struct task *child);
