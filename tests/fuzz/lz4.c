/* Any bytes may be expanded without harm, and any page comes back as it was. */
#include <assert.h>

#include "mm/compress/lz4.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t page[LZ4_PAGE], again[LZ4_PAGE], compressed[2 * LZ4_PAGE + LZ4_SLACK];
    if (!lz4_expand(data, (uint32_t)size, page))
        for (size_t i = 0; size && i < LZ4_PAGE; i++)
            page[i] = data[i % size];
    uint32_t length = lz4_compress(page, compressed, 2 * LZ4_PAGE);
    assert(length && lz4_expand(compressed, length, again));
    for (size_t i = 0; i < LZ4_PAGE; i++)
        assert(again[i] == page[i]);
    return 0;
}
