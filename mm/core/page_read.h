/* Reading several pages with one disk command, from swap or from the program disk. */
#pragma once

#include "kernel/base/panic.h"
#include "kernel/lib/util.h"

enum { RUN_MAX = 64 }; /* the most pages that one command covers */

struct page_read {
    uint32_t from; /* a swap slot, or a sector */
    void *to;
};

enum read_result { READ_OK, READ_FAILED, READ_CHANGED /* not the bytes that were written */ };

/*
 * Lays the pages out in their order on the disk, where `from` grows by `step` with each page. A gap
 * gets NULL. Sets `first` to the lowest `from`, and returns the length of the run.
 */
static inline uint32_t lay_out_run(const struct page_read *pages, uint32_t count, uint32_t step,
                                   void *run[RUN_MAX], uint32_t *first)
{
    assert(count > 0);
    *first = pages[0].from;
    for (uint32_t i = 1; i < count; i++)
        *first = min(*first, pages[i].from);
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t at = (pages[i].from - *first) / step;
        assert(at < RUN_MAX);
        while (length <= at)
            run[length++] = NULL;
        run[at] = pages[i].to;
    }
    return length;
}
