/* Sorting. */
#pragma once

#include "kernel/lib/util.h"

struct sort_item {
    uint32_t key;
    uintptr_t value; /* whatever the caller wants sorted with the key */
};

/* Puts the lowest key first. */
void sort_by_key(struct sort_item *items, uint32_t count);
