/* Sorting. */
#pragma once

#include "kernel/lib/util.h"

struct sort_item {
    uint32_t key;
    uintptr_t value; /* the caller's */
};

/* Puts the lowest key first. */
void sort_by_key(struct sort_item *items, uint32_t count);
