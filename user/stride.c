/*
 * stride PAGES ROUNDS [APART]: reads one word of each of PAGES pages, ROUNDS times over. Each page
 * is APART pages after the one before; 1 by default.
 *
 * Many rounds show how many pages the TLB can hold. Pages far apart show what page tables cost.
 */
#include "user/lib/runtime.h"

enum { MOST_SPAN = 1 << 19 }; /* pages: 2 GiB */

static const char USAGE[] = "PAGES ROUNDS [APART], which may span up to 524288 pages";

int main(int argc, char **argv)
{
    (void)argv;
    uint32_t pages = number_argument(1, USAGE);
    uint32_t rounds = number_argument(2, USAGE);
    uint32_t apart = argc > 3 ? number_argument(3, USAGE) : 1;
    if (argc > 4 || (uint64_t)pages * apart > MOST_SPAN)
        usage(USAGE);
    const volatile uint32_t *first = map_pages(pages * apart);

    for (uint32_t round = 0; round < rounds; round++)
        for (uint32_t page = 0; page < pages; page++)
            (void)first[page * apart * PAGE_WORDS];
    return 0;
}
