/* Local scope, when the processes together want more frames than there are: who gives one up? */
#pragma once

#include "mm/core/space.h"

/*
 * Whether a fault in `faulting` must leave `space`'s pages alone. It must if `space`'s job has no
 * more than its fair share of the frames. There are two exceptions. Under load control, an idle or
 * suspended job is not protected. And a job replaces its own pages when the others are within their
 * shares too.
 */
bool shares_protect(const struct space *space, const struct space *faulting);

/* An idle process's pool if there is one, and otherwise the largest that is not protected. */
struct pool *shares_pool_to_shrink(struct space *faulting);
