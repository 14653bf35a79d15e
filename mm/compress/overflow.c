#include "mm/compress/overflow.h"

#include "kernel/base/settings.h"
#include "kernel/lib/sort.h"
#include "kernel/sched/sched.h"
#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"
#include "mm/core/swap_disk.h"
#include "mm/core/window.h"

/* Pages start at multiples of this on the disk, so few enough share a slot to count in a byte. */
enum { ALIGNMENT = 32 };
enum { LONGEST_WRITE = 32, MOST_PER_WRITE = 512 }; /* in disk slots, and in compressed pages */

/* Two buffers, made when the pool first overflows. They take up to 1/4 of free kernel memory. */
static char *for_writing, *for_reading;
static uint32_t buffer_pages;
static struct lock reading = LOCK_INIT(reading);

/* The one write that may be under way. Its pages stay in the pool until it has succeeded. */
static struct link leaving = LIST_INIT(leaving);
static uint32_t first_slot, slot_count;
static void (*tell_when_done)(void);

static uint32_t write_length(void)
{
    uint32_t pool = max(compress_limit(), frames_in[FRAME_COMPRESSED]);
    return clamp(pool / 8, 2, LONGEST_WRITE);
}

static bool make_buffers(void)
{
    if (for_reading)
        return true;
    buffer_pages = clamp(kernel_pages_left() / 8, 2, write_length());
    if (!kernel_can_spare(2 * buffer_pages + 1))
        return false;
    for_reading = heap_alloc(2 * buffer_pages * PAGE_SIZE + CHUNK_BYTES);
    for_writing = for_reading + buffer_pages * PAGE_SIZE; /* last, as chunks_load() overshoots */
    return for_reading != NULL;
}

void overflow_free_buffers(void)
{
    if (slot_count || reading.holder || compress_slots_end() > swap_first_compressed())
        return;
    heap_free(for_reading);
    for_reading = NULL;
}

/* A buffer's pages are not side by side in physical memory. */
static void *page_of(const char *buffer, uint32_t index)
{
    return from_physical(window_page((uint32_t)buffer + index * PAGE_SIZE));
}

static void visit_slots_of(const struct compressed_page *stored, void (*visit)(uint32_t slot))
{
    uint32_t last = (stored->where + stored->how.size - 1) / PAGE_SIZE;
    for (uint32_t slot = stored->where / PAGE_SIZE; stored->where && slot <= last; slot++)
        visit(slot);
}

void overflow_forget(struct compressed_page *stored)
{
    visit_slots_of(stored, swap_release);
    stored->where = 0;
}

void overflow_visit_slots(void (*visit)(uint32_t slot))
{
    for (uint32_t slot = swap_first_compressed(); slot < compress_slots_end(); slot++)
        if (compressed_users(slot) && compressed_page(slot)->how.size)
            visit_slots_of(compressed_page(slot), visit);
    for (uint32_t i = 0; i < slot_count; i++)
        visit(first_slot + i);
}

/* ---- Writing ---- */

static bool is_nearly_full(void)
{
    uint32_t headroom = min(write_length(), compress_limit() / 4);
    return frames_in[FRAME_COMPRESSED] &&
           frames_in[FRAME_COMPRESSED] + headroom >= compress_limit();
}

/*
 * A page that has been expanded keeps its compressed copy, so that it need not be compressed again
 * if it is evicted unchanged. The copy goes if the page has been changed, or if room is short.
 */
static void drop_needless_copies(void)
{
    while (!list_empty(&pool_expanded)) {
        struct compressed_page *stored = list_first(&pool_expanded, struct compressed_page, link);
        struct frame *frame = home_find_frame(stored->slot);
        list_move_to_tail(&pool_waiting, &stored->link);
        if (frame && frame_is_resident(frame) && stored->users == 1 &&
            (frame_dirty(frame) || is_nearly_full())) {
            frame->dirty = frame->owes_write = true;
            home_forget(frame);
        }
    }
}

static void written(struct swap_write *write, bool failed)
{
    list_for_each (stored, &leaving, struct compressed_page, link) {
        list_remove(&stored->link);
        if (failed) {
            overflow_forget(stored);
            list_append(&pool_waiting, &stored->link);
        } else {
            chunks_free(&stored->chunks);
        }
    }
    while (slot_count)
        swap_release(write->first_slot + --slot_count);
    overflow_free_buffers();
    tell_when_done();
}

static uint32_t size_on_disk(const struct compressed_page *stored)
{
    return divide_up(stored->how.size, ALIGNMENT) * ALIGNMENT;
}

/* Packs the oldest pages into `for_writing`, as many as the write holds. Returns their bytes. */
static uint32_t pack_oldest(const struct swap_write *write)
{
    static struct sort_item pages[MOST_PER_WRITE];
    uint32_t count = 0;
    uint32_t room = write->room * PAGE_SIZE;
    list_for_each (stored, &pool_waiting, struct compressed_page, link) {
        if (count == MOST_PER_WRITE || size_on_disk(stored) > room)
            break;
        room -= size_on_disk(stored);
        pages[count++] = (struct sort_item){stored->how.id, stored->slot};
    }
    sort_by_key(pages, count);
    uint32_t bytes = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct compressed_page *stored = compressed_page(pages[i].value);
        chunks_load(stored->chunks, for_writing + bytes);
        stored->where = write->first_slot * PAGE_SIZE + bytes;
        visit_slots_of(stored, swap_share);
        list_move_to_tail(&leaving, &stored->link);
        bytes += size_on_disk(stored);
    }
    return bytes;
}

bool swap_pool_make_room(void)
{
    drop_needless_copies();
    return is_nearly_full() && !slot_count && swap_slots_free();
}

void swap_pool_write(void (*done)(void))
{
    if (list_empty(&pool_waiting) || !make_buffers())
        return;
    struct swap_write *write = swap_write_begin(min(buffer_pages, options.cluster));
    if (!write)
        return;
    first_slot = write->first_slot;
    slot_count = write->count = divide_up(pack_oldest(write), PAGE_SIZE);
    for (uint32_t i = 0; i < slot_count; i++) {
        write->pages[i] = page_of(for_writing, i);
        swap_share(first_slot + i); /* so that no slot is used again before this write is done */
    }
    system_counters.pages_out += slot_count;
    tell_when_done = done;
    write->done = written;
    swap_write_submit(write);
}

bool swap_pool_is_writing(void)
{
    return slot_count > 0;
}

/* ---- Reading ---- */

/* A page to be read. `how` is copied, since the page's slot may be freed during the sleep. */
struct wanted {
    struct compression how;
    void *to;
};

/*
 * Reads as many of the first pages as the buffer holds, and sets `count` to that. Each page's key
 * is its first byte on the disk, and its value points to a `struct wanted`.
 */
static enum read_result read_some(const struct sort_item *pages, uint32_t *count)
{
    struct page_read slots[LONGEST_WRITE];
    uint32_t first = pages->key / PAGE_SIZE;
    uint32_t most = min(buffer_pages, swap_longest_run());
    uint32_t listed = 0;
    for (uint32_t i = 0; i < *count; i++) {
        uint32_t last =
            (pages[i].key + ((struct wanted *)pages[i].value)->how.size - 1) / PAGE_SIZE;
        if (last - first >= most) {
            *count = i;
            break;
        }
        for (uint32_t slot = pages[i].key / PAGE_SIZE; slot <= last; slot++)
            if (!listed || slots[listed - 1].from < slot)
                slots[listed++] = (struct page_read){slot, page_of(for_reading, slot - first)};
    }
    enum read_result result = swap_disk_read(slots, listed);
    for (uint32_t i = 0; i < *count && result == READ_OK; i++) {
        const struct wanted *page = (struct wanted *)pages[i].value;
        if (!compress_expand_bytes(for_reading + (pages[i].key - first * PAGE_SIZE), page->how,
                                   page->to))
            result = READ_CHANGED;
    }
    return result;
}

/* The caller holds `reading`, which also guards these arrays. They are too large for a stack. */
static enum read_result read_all(const struct page_read *pages, uint32_t count)
{
    static struct wanted wanted[RUN_MAX];
    static struct sort_item sorted[RUN_MAX];
    for (uint32_t i = 0; i < count; i++) {
        /* A file's page may have been freed while object_peek() waited for the lock. */
        if (!compressed_users(pages[i].from) ||
            !compressed_is_on_disk(compressed_page(pages[i].from)))
            return READ_FAILED;
        const struct compressed_page *stored = compressed_page(pages[i].from);
        wanted[i] = (struct wanted){stored->how, pages[i].to};
        sorted[i] = (struct sort_item){stored->where, (uintptr_t)&wanted[i]};
    }
    sort_by_key(sorted, count);
    enum read_result result = READ_OK;
    for (uint32_t done = 0, more; done < count && result == READ_OK; done += more) {
        more = count - done;
        result = read_some(sorted + done, &more);
    }
    return result;
}

enum read_result overflow_read(const struct page_read *pages, uint32_t count)
{
    lock_acquire(&reading, WAIT_DISK); /* a kill does not end this wait */
    enum read_result result = read_all(pages, count);
    lock_release(&reading);
    overflow_free_buffers();
    return result;
}
