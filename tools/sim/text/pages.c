/* The table from a page's name or number to its index. */
#include "tools/sim/text/pages.h"

#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"

enum { FIRST_SIZE = 4096 };
enum { LOW_NUMBERS = 1 << 20 }; /* every page of a 32-bit address space */

static size_t first_place(const struct pages *pages, uint64_t key)
{
    uint64_t mixed = (key ^ key >> 32) * 0x9e3779b97f4a7c15U;
    return (size_t)((mixed >> 32) * pages->size >> 32);
}

static size_t next_place(const struct pages *pages, size_t place)
{
    return (place + 1) & (pages->size - 1);
}

static void enlarge(struct pages *pages)
{
    struct page_entry *old = pages->entries;
    size_t old_size = pages->size;
    pages->size = old_size ? 2 * old_size : FIRST_SIZE;
    pages->entries = host_alloc(pages->size, sizeof *old);
    for (size_t i = 0; i < old_size; i++) {
        if (!old[i].ordinal)
            continue;
        size_t place = first_place(pages, old[i].key);
        while (pages->entries[place].ordinal)
            place = next_place(pages, place);
        pages->entries[place] = old[i];
    }
    free(old);
}

static uint32_t keep_name(struct pages *pages, struct field name)
{
    size_t at = pages->names_length + 1;
    pages->names_length = at + name.length;
    pages->names = host_grow(pages->names, &pages->names_room, pages->names_length + 1, 1);
    memcpy(pages->names + at, name.text, name.length);
    pages->names[pages->names_length] = '\0';
    return (uint32_t)at;
}

static bool is_called(const struct pages *pages, const struct page_entry *entry, struct field name)
{
    if (!entry->name || !name.length)
        return !entry->name && !name.length;
    const char *kept = pages->names + entry->name;
    return !strncmp(kept, name.text, name.length) && !kept[name.length];
}

/* Returns the new page's ordinal. */
static uint32_t add(struct pages *pages, uint64_t number)
{
    _Static_assert(NUMBER_BLOCKS * NUMBERS_PER_BLOCK >= 2 * PAGES_MAX,
                   "room to see the limit pass");
    uint64_t **block = &pages->numbers.blocks[pages->count / NUMBERS_PER_BLOCK];
    if (!*block)
        *block = host_alloc(NUMBERS_PER_BLOCK, sizeof **block);
    (*block)[pages->count % NUMBERS_PER_BLOCK] = number & ~pages->owner_mask;
    return ++pages->count;
}

/* `name` is empty for a page that has only a number. */
static inline uint32_t find_or_add(struct pages *pages, uint64_t key, struct field name,
                                   uint64_t number)
{
    if (pages->hashed >= pages->size / 8 * 5)
        enlarge(pages);
    for (size_t place = first_place(pages, key);; place = next_place(pages, place)) {
        struct page_entry *entry = &pages->entries[place];
        if (!entry->ordinal) {
            pages->hashed++;
            *entry = (struct page_entry){key, add(pages, number),
                                         name.length ? keep_name(pages, name) : 0};
            return entry->ordinal - 1;
        }
        if (entry->key == key && is_called(pages, entry, name))
            return entry->ordinal - 1;
    }
}

uint32_t pages_by_number(struct pages *pages, uint64_t number)
{
    if (number >= LOW_NUMBERS)
        return find_or_add(pages, number, (struct field){"", 0}, number);
    if (!pages->low)
        pages->low = host_alloc(LOW_NUMBERS, sizeof *pages->low);
    if (!pages->low[number])
        pages->low[number] = add(pages, number);
    return pages->low[number] - 1;
}

uint32_t pages_by_numbered_name(struct pages *pages, struct field name, uint64_t number)
{
    uint64_t hash = 0xcbf29ce484222325U; /* FNV-1a */
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ (uint8_t)name.text[i]) * 0x100000001b3U;
    return find_or_add(pages, hash, name, number);
}

uint32_t pages_by_name(struct pages *pages, struct field name)
{
    uint32_t before = pages->count;
    uint32_t index = pages_by_numbered_name(pages, name, pages->named);
    pages->named += pages->count - before;
    return index;
}

void pages_prefetch(const struct pages *pages, uint64_t number)
{
    if (number < LOW_NUMBERS && pages->low)
        __builtin_prefetch(&pages->low[number]);
    else if (pages->entries)
        __builtin_prefetch(&pages->entries[first_place(pages, number)]);
}

struct page_entry *pages_in_order(const struct pages *pages)
{
    struct page_entry *ordered = host_alloc(pages->count, sizeof *ordered);
    for (size_t i = 0; i < pages->size; i++)
        if (pages->entries[i].ordinal)
            ordered[pages->entries[i].ordinal - 1] = pages->entries[i];
    for (uint32_t number = 0; pages->low && number < LOW_NUMBERS; number++)
        if (pages->low[number])
            ordered[pages->low[number] - 1] = (struct page_entry){number, pages->low[number], 0};
    return ordered;
}

void pages_free(struct pages *pages)
{
    for (size_t i = 0; i < NUMBER_BLOCKS; i++)
        free(pages->numbers.blocks[i]);
    free(pages->low);
    free(pages->entries);
    free(pages->names);
}
