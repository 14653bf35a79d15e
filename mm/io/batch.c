#include "mm/io/batch.h"

#include "kernel/base/settings.h"
#include "kernel/lib/sort.h"
#include "mm/core/owner.h"

enum { LARGEST_BATCH = 256 };

uint32_t batch_size(uint32_t cluster)
{
    uint32_t most = options.prepage ? min(options.buffer / 2, LARGEST_BATCH) : 0;
    return cluster * max(most / cluster, 1);
}

void batch_sort(uint32_t count)
{
    static struct sort_item pages[LARGEST_BATCH];
    for (uint32_t i = 0; i < count; i++) {
        struct frame *frame = frame_first(FRAME_MODIFIED);
        list_remove(&frame->page.link);
        pages[i] = (struct sort_item){frame_page_id(frame), (uintptr_t)&frame->page.link};
    }
    sort_by_key(pages, count);
    while (count--)
        list_prepend(&frame_lists[FRAME_MODIFIED], (struct link *)pages[count].value);
}
