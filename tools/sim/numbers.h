/*
 * Each page's number, by its index. Events carry indexes, but a TLB's set depends on the number.
 *
 * One thread adds pages while another plays earlier events, so the blocks never move.
 */
#pragma once

#include "kernel/lib/util.h"

enum { NUMBERS_PER_BLOCK = 1 << 16, NUMBER_BLOCKS = 512 };

struct page_numbers {
    uint64_t *blocks[NUMBER_BLOCKS];
};

static inline uint64_t page_number(const struct page_numbers *numbers, uint32_t index)
{
    return numbers->blocks[index / NUMBERS_PER_BLOCK][index % NUMBERS_PER_BLOCK];
}
