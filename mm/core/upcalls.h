/* Upcalls: the functions of higher layers that mm/core/ calls. */
#pragma once

#include "mm/core/object.h"

/*
 * mm/space/shared.c: unmaps and frees the object's pages from `first` on. Call it before changing
 * object->size. Never sleeps.
 */
void shared_cut(struct object *object, uint32_t first);
