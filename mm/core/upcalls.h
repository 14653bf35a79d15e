/* What the core asks of the parts above it. */
#pragma once

#include "mm/core/object.h"

/*
 * mm/space/shared.c: unmaps and frees the object's pages from `first` on. Its size must still be
 * the old one. Never sleeps.
 */
void shared_cut(struct object *object, uint32_t first);
