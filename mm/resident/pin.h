/* Pinning. A pinned frame is taken out of its pool, so no policy can choose it as a victim. */
#pragma once

#include "mm/core/reverse_map.h"

/* For mlock, through the entry `pte`. Locking fails if frame->locks would overflow. */
bool pin_lock(struct frame *frame, struct space *space, struct pte pte);
void pin_unlock(struct frame *frame, struct space *space, struct pte pte);

/* Pins the frame until an instruction finishes (progress.h), or unpins it. */
void pin_hold(struct frame *frame, bool held);
