#include "mm/core/swap.h"

#include "kernel/base/panic.h"
#include "mm/core/compressed_swap.h"
#include "mm/core/heap.h"
#include "mm/core/swap_disk.h"

enum { RETIRED = UINT8_MAX }; /* in place of a count: the slot is bad */
enum { SEARCH_LENGTH = 256 }; /* slots to search for a longer run, once any run is found */

uint32_t swap_slots, swap_slots_used;

static uint8_t *users;
static uint32_t cursor, slots_retired;

bool swap_create(uint32_t slots)
{
    users = heap_alloc(slots);
    swap_slots = users ? slots : 0;
    return users != NULL;
}

void swap_retire(uint32_t slot)
{
    swap_slots_used -= swap_users(slot) > 0;
    slots_retired += users[slot] != RETIRED;
    users[slot] = RETIRED;
}

uint32_t swap_slots_free(void)
{
    return swap_disk_is_broken() ? 0 : swap_slots - swap_slots_used - slots_retired;
}

void swap_skip(uint32_t slots)
{
    cursor = (cursor + slots) % swap_slots;
}

/* Carries on from where the last search ended, so pages evicted together get adjacent slots. */
uint32_t swap_find_free(uint32_t wanted, uint32_t *first)
{
    if (!swap_slots_free())
        return 0;
    uint32_t longest = 0;
    uint32_t run = 0;
    for (uint32_t seen = 0; longest < wanted && (!longest || seen < SEARCH_LENGTH); seen++) {
        cursor = cursor + 1 < swap_slots ? cursor + 1 : 0;
        run = users[cursor] ? 0 : run + 1;
        if (run > longest) {
            longest = run;
            *first = cursor + 1 - run;
        }
    }
    return longest;
}

void swap_share(uint32_t slot)
{
    if (swap_is_compressed(slot)) {
        compressed_share(slot);
        return;
    }
    assert(slot < swap_slots && users[slot] < RETIRED - 1);
    swap_slots_used += users[slot]++ == 0;
}

void swap_release(uint32_t slot)
{
    if (swap_is_compressed(slot)) {
        compressed_release(slot);
        return;
    }
    assert(slot < swap_slots && users[slot] > 0);
    if (users[slot] != RETIRED)
        swap_slots_used -= --users[slot] == 0;
}

uint32_t swap_users(uint32_t slot)
{
    if (swap_is_compressed(slot))
        return compressed_users(slot);
    return slot < swap_slots && users[slot] != RETIRED ? users[slot] : 0;
}

uint32_t swap_place(uint32_t slot)
{
    return swap_is_compressed(slot) ? compressed_place(slot) : slot;
}

enum read_result swap_read(const struct page_read *pages, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (swap_is_compressed(pages[i].from))
            return compressed_read(pages, count);
    return swap_disk_read(pages, count);
}

bool swap_peek(uint32_t slot, void *page)
{
    return swap_is_compressed(slot) ? compressed_peek(slot, page) : swap_disk_peek(slot, page);
}
