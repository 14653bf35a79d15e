#include "mm/compress/compress.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "mm/compress/audit.h"
#include "mm/compress/lz4.h"
#include "mm/compress/overflow.h"
#include "mm/compress/pointers.h"
#include "mm/core/heap.h"
#include "mm/core/swap_disk.h"

/* Frames that the pool leaves to programs, besides the page buffer: enough for one instruction. */
enum { FRAMES_KEPT = 8 };

/* After a run of pages that will not shrink, only one in so many is tried. */
enum { FAILURES_BEFORE_SKIPPING = 8, ONE_TRY_IN = 64 };

enum { PER_TABLE = PAGE_SIZE / sizeof(struct compressed_page) };

struct link pool_waiting = LIST_INIT(pool_waiting);
struct link pool_expanded = LIST_INIT(pool_expanded);

/* A table is one page of `struct compressed_page`s. It is made on demand, and NULL once freed. */
static struct compressed_page **compressed_tables;
static uint32_t table_count, compressed_slots_in_use;
static uint32_t most_in_use; /* peak slots in use since unused tables were last freed */
static struct link free_slots = LIST_INIT(free_slots);

static uint32_t failures; /* in a row */
static uint32_t scratch[PAGE_SIZE / 4];

uint32_t compress_limit(void)
{
    uint32_t kept = min(options.buffer + FRAMES_KEPT, options.frames);
    return min(options.frames * options.compress / 100, options.frames - kept);
}

/* ---- Slots ---- */

struct compressed_page *compressed_page(uint32_t slot)
{
    uint32_t index = slot - swap_first_compressed();
    assert(index < table_count * PER_TABLE && compressed_tables[index / PER_TABLE]);
    return &compressed_tables[index / PER_TABLE][index % PER_TABLE];
}

uint32_t compress_slots_end(void)
{
    return swap_first_compressed() + table_count * PER_TABLE;
}

/* Adds none unless as much kernel memory stays free as the tables take, so programs can start. */
static void add_table(void)
{
    uint32_t most = (swap_slots_end() - swap_first_compressed()) / PER_TABLE;
    uint32_t index = 0;
    while (index < table_count && compressed_tables[index])
        index++;
    if (index == most || !kernel_can_spare(index + 1 + most / 1024))
        return;
    if (!compressed_tables)
        compressed_tables = heap_alloc(most * sizeof(struct compressed_page *));
    struct compressed_page *table = compressed_tables ? kernel_page_alloc() : NULL;
    if (!table)
        return;
    for (uint32_t i = 0; i < PER_TABLE; i++) {
        table[i].slot = swap_first_compressed() + index * PER_TABLE + i;
        list_append(&free_slots, &table[i].link);
    }
    compressed_tables[index] = table;
    table_count = max(table_count, index + 1);
}

static void free_table_if_unused(struct compressed_page **table)
{
    for (uint32_t i = 0; i < PER_TABLE; i++)
        if ((*table)[i].users)
            return;
    for (uint32_t i = 0; i < PER_TABLE; i++)
        list_remove(&(*table)[i].link);
    kernel_page_free(*table);
    *table = NULL;
}

/* The search is slow, so it runs only when the number of slots in use has halved. */
static void free_unused_tables(void)
{
    if (compressed_slots_in_use > most_in_use / 2)
        return;
    most_in_use = compressed_slots_in_use;
    for (uint32_t i = 0; i < table_count; i++)
        if (compressed_tables[i])
            free_table_if_unused(&compressed_tables[i]);
    while (table_count && !compressed_tables[table_count - 1])
        table_count--;
    if (table_count)
        return;
    heap_free(compressed_tables);
    compressed_tables = NULL;
    overflow_free_buffers();
}

void compressed_share(uint32_t slot)
{
    assert(compressed_page(slot)->users < UINT8_MAX);
    compressed_page(slot)->users++;
}

uint32_t compressed_users(uint32_t slot)
{
    uint32_t table = (slot - swap_first_compressed()) / PER_TABLE;
    return table < table_count && compressed_tables[table] ? compressed_page(slot)->users : 0;
}

/* The offset sets these pages far from those that are not compressed, so no read mixes the two. */
uint32_t compressed_place(uint32_t slot)
{
    const struct compressed_page *stored = compressed_page(slot);
    return compressed_is_on_disk(stored) ? 2 * swap_slots_end() + stored->where / PAGE_SIZE : 0;
}

void compressed_release(uint32_t slot)
{
    struct compressed_page *stored = compressed_page(slot);
    assert(stored->users > 0);
    if (--stored->users)
        return;
    if (stored->how.size)
        overflow_forget(stored);
    if (stored->chunks)
        list_remove(&stored->link);
    chunks_free(&stored->chunks);
    list_prepend(&free_slots, &stored->link);
    compressed_slots_in_use--;
    free_unused_tables();
}

/* ---- Storing and loading ---- */

static bool is_one_word(const uint32_t *words)
{
    for (uint32_t i = PAGE_SIZE / 4 - 1; i > 0; i--)
        if (words[i] != words[0])
            return false;
    return true;
}

/* Compressing costs time, which is wasted on a program whose pages do not shrink. */
static bool is_worth_trying(void)
{
    return failures < FAILURES_BEFORE_SKIPPING || failures % ONE_TRY_IN == 0 || !swap_slots_free();
}

static uint32_t address_of(page_id id)
{
    return id << PAGE_SHIFT;
}

/* Leaves the bytes in `scratch`. */
static struct compression compress(const uint32_t *page, page_id id, uint32_t most_bytes)
{
    static uint32_t relative[PAGE_SIZE / 4];
    struct compression how = {.id = id, .has_pointers = pointers_are_common(page, address_of(id))};
    if (how.has_pointers)
        pointers_make_relative(page, address_of(id), relative);
    how.size = (uint16_t)lz4_compress(how.has_pointers ? relative : page, scratch, most_bytes);
    return how;
}

bool compress_expand_bytes(const void *bytes, struct compression how, void *page)
{
    if (!lz4_expand(bytes, how.size, page))
        return false;
    if (how.has_pointers)
        pointers_make_absolute(page, address_of(how.id));
    return true;
}

static enum store_result fill_slot(struct compressed_page *stored, const uint32_t *page, page_id id,
                                   uint32_t most_bytes)
{
    if (is_one_word(page)) {
        stored->how.size = 0;
        stored->where = page[0];
        return STORED;
    }
    stored->how = compress(page, id, most_bytes);
    stored->where = 0;
    if (!stored->how.size)
        return STORE_TOO_LARGE;
    return chunks_store(&stored->chunks, scratch, stored->how.size, compress_limit())
               ? STORED
               : STORE_NO_ROOM;
}

enum store_result swap_store(const void *page, page_id id, uint32_t most_bytes, uint32_t *slot)
{
    assert(most_bytes <= STORE_BYTES_MAX);
    if (!is_worth_trying()) {
        failures++;
        return STORE_NO_ROOM;
    }
    if (list_empty(&free_slots))
        add_table();
    struct compressed_page *stored = list_first(&free_slots, struct compressed_page, link);
    enum store_result result = stored ? fill_slot(stored, page, id, most_bytes) : STORE_NO_ROOM;
    failures = result == STORED ? 0 : failures + 1;
    if (result != STORED) {
        free_unused_tables();
        return result;
    }
    list_remove(&stored->link);
    if (stored->chunks)
        list_append(&pool_waiting, &stored->link);
    stored->users = 1;
    compressed_slots_in_use++;
    most_in_use = max(most_in_use, compressed_slots_in_use);
    *slot = stored->slot;
    if (options.check)
        compress_audit_store(*slot, page);
    return STORED;
}

bool compressed_expand(const struct compressed_page *stored, void *page)
{
    if (!stored->how.size) {
        for (uint32_t i = 0; i < PAGE_SIZE / 4; i++)
            ((uint32_t *)page)[i] = stored->where;
        return true;
    }
    chunks_load(stored->chunks, scratch);
    return compress_expand_bytes(scratch, stored->how, page);
}

/* A sleeping process may be using overflow.c's buffer, so disk slots are read into `page`. */
bool compressed_peek(uint32_t slot, void *page)
{
    const struct compressed_page *stored = compressed_page(slot);
    if (!compressed_is_on_disk(stored))
        return compressed_expand(stored, page);
    for (uint32_t done = 0, part; done < stored->how.size; done += part) {
        uint32_t at = stored->where + done;
        part = min(stored->how.size - done, PAGE_SIZE - at % PAGE_SIZE);
        if (!swap_disk_peek(at / PAGE_SIZE, page))
            return false;
        memcpy((char *)scratch + done, (char *)page + at % PAGE_SIZE, part);
    }
    return compress_expand_bytes(scratch, stored->how, page);
}

enum read_result compressed_read(const struct page_read *pages, uint32_t count)
{
    struct page_read on_disk[RUN_MAX];
    uint32_t left = 0;
    for (const struct page_read *page = pages; page < pages + count; page++) {
        struct compressed_page *stored =
            swap_is_compressed(page->from) ? compressed_page(page->from) : NULL;
        if (!stored || compressed_is_on_disk(stored))
            on_disk[left++] = *page;
        else if (!compressed_expand(stored, page->to))
            return READ_CHANGED;
        else if (stored->chunks && !stored->where) /* and so not on its way to the disk */
            list_move_to_tail(&pool_expanded, &stored->link);
    }
    if (!left)
        return READ_OK;
    return swap_is_compressed(on_disk->from) ? overflow_read(on_disk, left)
                                             : swap_disk_read(on_disk, left);
}
