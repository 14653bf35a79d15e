/*
 * Writing with prepaging in mind. The cleaner lets several clusters of dirty pages gather, and
 * sorts that batch by address. Neighbours in memory then get adjacent slots, and one read can bring
 * them back.
 */
#pragma once

#include "kernel/lib/util.h"

/* How many pages gather before writing starts: whole clusters, and one if there is no prepaging. */
uint32_t batch_size(uint32_t cluster);

/* Sorts the first `count` pages of the modified list. That is no more than a batch, or RUN_MAX. */
void batch_sort(uint32_t count);
