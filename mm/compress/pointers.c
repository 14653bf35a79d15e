#include "mm/compress/pointers.h"

enum { WORDS = 1024, NEAR = 1 << 16 }; /* the bytes around a page that count as near to it */
enum { SAMPLE_STEP = 31, ENOUGH = 3 };

bool pointers_are_common(const uint32_t *page, uint32_t address)
{
    uint32_t found = 0;
    for (uint32_t i = 0; i < WORDS; i += SAMPLE_STEP)
        found += page[i] - (address - NEAR / 2) < NEAR;
    return address >= NEAR && found >= ENOUGH; /* small numbers are not pointers */
}

/*
 * A word in the range `lowest` .. `lowest` + NEAR is taken for a pointer, and has `distance` added.
 * The sum wraps round within that range, so the same test finds the word when it is moved back.
 */
static inline uint32_t moved(uint32_t word, uint32_t lowest, uint32_t distance)
{
    return word - lowest < NEAR ? lowest + (word - lowest + distance) % NEAR : word;
}

void pointers_make_relative(const uint32_t *page, uint32_t address, uint32_t *copy)
{
#pragma GCC unroll 4
    for (uint32_t i = 0; i < WORDS; i++)
        copy[i] = moved(page[i], address - NEAR / 2, -4 * i);
}

void pointers_make_absolute(uint32_t *page, uint32_t address)
{
#pragma GCC unroll 4
    for (uint32_t i = 0; i < WORDS; i++)
        page[i] = moved(page[i], address - NEAR / 2, 4 * i);
}
