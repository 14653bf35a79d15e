/* The codec, on seeded pages of many textures. */
#include "tests/unit/unit.h"

#include "mm/compress/lz4.h"
#include "mm/compress/pointers.h"

enum { WORDS = LZ4_PAGE / 4, PAGES = 3000, ROOMY = 2 * LZ4_PAGE };

static uint32_t state = 1;

static uint32_t below(uint32_t limit)
{
    return random_next(&state) % limit;
}

/* Literals and repeats, whose lengths and distances are of a scale that differs with the page. */
static void draw_page(uint8_t *page)
{
    uint32_t longest = 1U << below(13);
    uint32_t furthest = 1U << below(13);
    uint32_t letters = 1U << below(9);
    for (uint32_t at = 0; at < LZ4_PAGE;) {
        uint32_t distance = at && below(2) ? 1 + below(min(at, furthest)) : 0;
        for (uint32_t left = 1 + below(longest); left && at < LZ4_PAGE; left--, at++)
            page[at] = distance ? page[at - distance] : (uint8_t)below(letters);
    }
}

/* Each buffer is exactly as large as was promised, so the sanitizer sees any byte too many. */
static bool expands_to(const uint8_t *compressed, uint32_t size, const uint8_t *page)
{
    uint8_t *in = memcpy(malloc(size), compressed, size);
    uint8_t *out = malloc(LZ4_PAGE);
    bool same = lz4_expand(in, size, out) && !memcmp(out, page, LZ4_PAGE);
    free(in);
    free(out);
    return same;
}

TEST(lz4_round_trips_or_says_that_there_is_no_room)
{
    static uint8_t page[LZ4_PAGE];
    uint32_t fitted = 0;
    for (int i = 0; i < PAGES; i++) {
        draw_page(page);
        uint32_t room = i % 2 ? ROOMY : below(LZ4_PAGE);
        uint8_t *out = malloc(room + LZ4_SLACK);
        uint32_t size = lz4_compress(page, out, room);
        CHECK(size <= room && (size ? expands_to(out, size, page) : room < ROOMY));
        fitted += size > 0;
        free(out);
    }
    CHECK(fitted > PAGES * 6 / 10 && fitted < PAGES * 95 / 100);
}

TEST(lz4_refuses_what_is_cut_short_and_survives_damage)
{
    static uint8_t page[LZ4_PAGE], out[ROOMY + LZ4_SLACK];
    for (int i = 0; i < PAGES; i++) {
        draw_page(page);
        uint32_t size = lz4_compress(page, out, ROOMY);
        CHECK(size > 1 && !expands_to(out, 1 + below(size - 1), page));
        out[below(size)] = (uint8_t)below(256);
        expands_to(out, size, page);
    }
}

TEST(pointers_come_back_as_they_were)
{
    static uint32_t page[WORDS], copy[WORDS];
    static const uint32_t addresses[] = {0, 0x1000, 0x08048000, 0xbffff000, 0xfffff000};
    for (int i = 0; i < 500; i++) {
        uint32_t address = addresses[i % COUNT_OF(addresses)];
        for (uint32_t word = 0; word < WORDS; word++)
            page[word] = address + below(1 << 17) - (1 << 16);
        pointers_make_relative(page, address, copy);
        pointers_make_absolute(copy, address);
        CHECK(!memcmp(page, copy, sizeof page));
    }
}

TEST(a_list_shrinks_far_more_with_relative_pointers)
{
    enum { ADDRESS = 0x08100000 };
    static uint32_t page[WORDS], relative[WORDS], out[ROOMY];
    CHECK(!pointers_are_common(page, ADDRESS));
    for (uint32_t word = 0; word < WORDS; word += 4)
        page[word] = ADDRESS + 4 * word + 16;
    CHECK(pointers_are_common(page, ADDRESS));
    pointers_make_relative(page, ADDRESS, relative);
    CHECK(10 * lz4_compress(relative, out, ROOMY) < lz4_compress(page, out, ROOMY));
}
