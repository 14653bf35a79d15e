/*
 * noise PAGES VISITS PERCENT [loop]: fills that percentage of each page with random bytes, which do
 * not compress, and leaves the rest zeros. It then visits pages at random, or with `loop` in a
 * cycle. A visit checks the whole page, and changes one word of it.
 */
#include "user/lib/runtime.h"

static const char USAGE[] = "PAGES VISITS PERCENT [loop]";

/* Word 0 counts the page's visits. The others follow from the seed. Returns whether they did. */
static bool fill_or_check(uint32_t *words, uint32_t seed, uint32_t random_words, bool fill)
{
    uint32_t wrong = 0;
    for (uint32_t i = 1; i < PAGE_WORDS; i++) {
        uint32_t word = i < random_words ? random_next(&seed) : 0;
        if (fill)
            words[i] = word;
        wrong |= words[i] ^ word;
    }
    return !wrong;
}

int main(int argc, char **argv)
{
    uint32_t pages = number_argument(1, USAGE);
    uint32_t visits = number_argument(2, USAGE);
    uint32_t percent;
    bool loop = argc == 5 && strcmp(argv[4], "loop") == 0;
    if (!pages || argc != 4 + loop || !read_number(argv[3], &percent) || percent > 100)
        usage(USAGE);
    uint32_t *memory = map_pages(pages);
    uint32_t random_words = PAGE_WORDS * percent / 100;
    uint32_t first_seed = (uint32_t)syscall(SYS_getpid) << 20;
    uint32_t draw = first_seed;

    for (uint32_t page = 0; page < pages; page++)
        fill_or_check(memory + page * PAGE_WORDS, first_seed + page, random_words, true);
    for (uint32_t visit = 0; visit < visits; visit++) {
        uint32_t page = (loop ? visit : random_next(&draw)) % pages;
        if (!fill_or_check(memory + page * PAGE_WORDS, first_seed + page, random_words, false))
            fail("page %u is corrupt", page);
        memory[page * PAGE_WORDS]++;
    }
    for (uint32_t page = 0; page < pages; page++)
        visits -= memory[page * PAGE_WORDS];
    if (visits)
        fail("a write has been lost");
    return 0;
}
