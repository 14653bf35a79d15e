#include "kernel/lib/sort.h"

/* Shell sort: it needs no memory, and is quick on items that are nearly in order. */
void sort_by_key(struct sort_item *items, uint32_t count)
{
    for (uint32_t gap = count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11) {
        for (uint32_t i = gap; i < count; i++) {
            struct sort_item item = items[i];
            uint32_t at = i;
            for (; at >= gap && items[at - gap].key > item.key; at -= gap)
                items[at] = items[at - gap];
            items[at] = item;
        }
    }
}
