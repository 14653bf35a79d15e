#include "mm/compress/lz4.h"

enum { SHORTEST_MATCH = 4, LONG = 15, HASH_BITS = 11 };

/* The format keeps matches away from the end. */
enum { LAST_MATCH_START = LZ4_PAGE - 12, LAST_MATCH_END = LZ4_PAGE - 5 };

/* Each time so many tries in a row have found no match, the search takes longer strides. */
enum { MISSES_PER_STRIDE = 8 };

/* Four bytes, at any address. */
typedef uint32_t __attribute__((aligned(1), may_alias)) word;

static inline uint32_t word_at(const uint8_t *bytes)
{
    return *(const word *)bytes;
}

/* May copy up to 7 bytes too many. If the two overlap, `from` is at least 4 bytes before `to`. */
static inline void copy_roughly(uint8_t *to, const uint8_t *from, uint32_t size)
{
    for (const uint8_t *end = to + size; to < end; to += 8, from += 8) {
        *(word *)to = word_at(from);
        *(word *)(to + 4) = word_at(from + 4);
    }
}

static inline void copy_exactly(uint8_t *to, const uint8_t *from, uint32_t size)
{
    while (size--)
        *to++ = *from++;
}

/* ---- Compressing ---- */

static inline uint8_t *put_length(uint8_t *out, uint32_t length)
{
    if (length < LONG)
        return out;
    for (length -= LONG; length >= 255; length -= 255)
        *out++ = 255;
    *out++ = (uint8_t)length;
    return out;
}

/* The most bytes that a sequence can take. */
static inline uint32_t sequence_size(uint32_t literals, uint32_t match)
{
    return 5 + literals + (literals + match) / 128;
}

/* Where the bytes at `at` stop being the same as those at `earlier`. */
static inline const uint8_t *end_of_match(const uint8_t *at, const uint8_t *earlier,
                                          const uint8_t *limit)
{
    for (; at + 4 <= limit; at += 4, earlier += 4) {
        uint32_t difference = word_at(at) ^ word_at(earlier);
        if (difference)
            return at + __builtin_ctz(difference) / 8;
    }
    return at;
}

uint32_t lz4_compress(const void *page, void *output, uint32_t room)
{
    /* Where four bytes with each hash were last seen. It is only a hint, so it is never cleared. */
    static uint16_t last_seen[1 << HASH_BITS];
    const uint8_t *start = page;
    const uint8_t *literals = start; /* the first byte that is not yet in the output */
    uint8_t *out = output;
    const uint8_t *out_end = out + room;
    uint32_t misses = 0;

    for (const uint8_t *at = start; at <= start + LAST_MATCH_START;) {
        uint16_t *seen = &last_seen[word_at(at) * 2654435761U >> (32 - HASH_BITS)];
        const uint8_t *earlier = start + *seen;
        *seen = (uint16_t)(at - start);
        if (word_at(earlier) != word_at(at) || earlier >= at) {
            at += 1 + misses++ / MISSES_PER_STRIDE;
            continue;
        }
        const uint8_t *end = end_of_match(at + 4, earlier + 4, start + LAST_MATCH_END);
        for (; at > literals && earlier > start && at[-1] == earlier[-1]; at--)
            earlier--;

        uint32_t count = (uint32_t)(at - literals);
        uint32_t match = (uint32_t)(end - at) - SHORTEST_MATCH;
        if (sequence_size(count, match) > (uint32_t)(out_end - out))
            return 0;
        *out++ = (uint8_t)(min(count, LONG) << 4 | min(match, LONG));
        out = put_length(out, count);
        copy_roughly(out, literals, count);
        out += count;
        *(word *)out = (uint32_t)(at - earlier);
        out = put_length(out + 2, match);
        literals = at = end;
        misses = 0;
    }

    uint32_t count = (uint32_t)(start + LZ4_PAGE - literals);
    if (sequence_size(count, 0) > (uint32_t)(out_end - out))
        return 0;
    *out++ = (uint8_t)(min(count, LONG) << 4);
    out = put_length(out, count);
    copy_exactly(out, literals, count);
    return (uint32_t)(out + count - (uint8_t *)output);
}

/* ---- Expanding ---- */

/* If the input ends too soon, the length is one that no page has room for. */
static inline uint32_t get_length(uint32_t length, const uint8_t **in, const uint8_t *in_end)
{
    if (length < LONG)
        return length;
    do {
        if (*in == in_end || length > LZ4_PAGE)
            return LZ4_PAGE + 1;
        length += **in;
    } while (*(*in)++ == 255);
    return length;
}

/* A match may overlap its own output, and then repeats the last `distance` bytes. */
static inline void copy_match(uint8_t *to, uint32_t distance, uint32_t size, uint32_t room)
{
    uint32_t done = 0;
    if (size + LZ4_SLACK <= room && distance >= 4) {
        copy_roughly(to, to - distance, size);
        return;
    }
    if (size > 2 * LZ4_SLACK) { /* once the pattern has been written 4 times, words can be copied */
        uint32_t stride = distance < 4 ? 4 * distance : distance;
        copy_exactly(to, to - distance, stride - distance);
        done = size - LZ4_SLACK;
        copy_roughly(to + stride - distance, to - distance, done - (stride - distance));
    }
    copy_exactly(to + done, to + done - distance, size - done);
}

bool lz4_expand(const void *input, uint32_t size, void *page)
{
    const uint8_t *in = input;
    const uint8_t *in_end = in + size;
    uint8_t *out = page;
    const uint8_t *out_end = out + LZ4_PAGE;

    while (in < in_end) {
        uint32_t token = *in++;
        uint32_t count = get_length(token >> 4, &in, in_end);
        uint32_t room = min((uint32_t)(in_end - in), (uint32_t)(out_end - out));
        if (count + LZ4_SLACK <= room)
            copy_roughly(out, in, count);
        else if (count <= room)
            copy_exactly(out, in, count);
        else
            return false;
        in += count;
        out += count;
        if (in_end - in < 2)
            return in == in_end && out == out_end;

        uint32_t distance = in[0] | in[1] << 8;
        in += 2;
        uint32_t match = get_length(token & LONG, &in, in_end) + SHORTEST_MATCH;
        room = (uint32_t)(out_end - out);
        if (distance - 1 >= (uint32_t)(out - (uint8_t *)page) || match > room)
            return false;
        copy_match(out, distance, match, room);
        out += match;
    }
    return false;
}
