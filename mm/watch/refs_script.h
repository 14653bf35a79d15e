/*
 * The file /.string, from which user/refs.c plays a reference string. tools/sim/script.c writes it.
 * It is a header, a struct preload for each step of --start or --state, a word for each reference
 * or tick, and 64 bits for each page, all little-endian. Those last are the numbers that the string
 * gave its pages, which choose their sets in a TLB.
 */
#pragma once

#include "mm/policy/preload.h"

#define SCRIPT_PAGES_AT 0x40000000U /* the address of page 0, in every process */
#define SCRIPT_START_AT 0x3f000000U /* where the program puts the steps, for the kernel to read */

enum { SCRIPT_PAGES_MAX = 1 << 18, SCRIPT_PROCESSES_MAX = 1 << 6 };

struct script_header {
    uint32_t words;
    uint32_t pages; /* numbered from 0, in the order of their first mention */
    uint32_t processes;
    uint32_t start_count;  /* the first words are the steps of --start or --state */
    uint32_t stated_ticks; /* whether ticks come only where a word says so */
};

enum {
    SCRIPT_WRITE = 1,
    SCRIPT_TICK = 2,    /* in place of a reference */
    SCRIPT_TABLES = 16, /* in place of a reference: report the page tables, for `faultline quiz` */
};

/* Where in the file a page's number is. */
static inline uint32_t script_number_offset(const struct script_header *header, uint32_t page)
{
    return (uint32_t)(sizeof *header + header->start_count * sizeof(struct preload) +
                      header->words * sizeof(uint32_t) + page * sizeof(uint64_t));
}

static inline uint32_t script_word(uint32_t page, uint32_t process, uint32_t flags)
{
    return page << 14 | process << 8 | flags;
}

static inline uint32_t script_page(uint32_t word)
{
    return word >> 14;
}

static inline uint32_t script_process(uint32_t word)
{
    return (word >> 8) % SCRIPT_PROCESSES_MAX;
}
