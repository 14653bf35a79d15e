#include "mm/core/home.h"

#include "kernel/base/panic.h"
#include "kernel/lib/string.h"
#include "kernel/storage/archive.h"
#include "kernel/storage/disk.h"
#include "mm/core/heap.h"
#include "mm/core/object.h"
#include "mm/core/reverse_map.h"

uint32_t frames_from_archive;

static struct frame **chains;
static uint32_t chain_count;

void homes_init(void)
{
    chain_count = frame_table_size / 4;
    chains = heap_alloc(chain_count * sizeof(struct frame *));
    assert(chains);
}

/* The pointer to the frame with this home, or the NULL that ends its chain. */
static struct frame **find_in_chain(uint32_t home)
{
    struct frame **place = &chains[hash_to(home, chain_count)];
    while (*place && (*place)->home != home)
        place = &(*place)->next_in_chain;
    return place;
}

struct frame *home_find_frame(uint32_t home)
{
    return *find_in_chain(home);
}

void home_give(struct frame *frame, uint32_t home)
{
    struct frame **place = find_in_chain(home);
    assert(!*place && !frame->home);
    *place = frame;
    frame->home = home;
    frame->next_in_chain = NULL;
    if (home_is_slot(home))
        swap_share(home);
    else
        frames_from_archive++;
}

void home_forget(struct frame *frame)
{
    if (!frame->home)
        return;
    *find_in_chain(frame->home) = frame->next_in_chain;
    if (home_is_slot(frame->home))
        swap_release(frame->home);
    else
        frames_from_archive--;
    frame->home = 0;
}

void home_replace(struct frame *frame, uint32_t slot)
{
    frame_test_and_clear_dirty(frame);
    frame->owes_write = false;
    home_forget(frame);
    if (slot)
        home_give(frame, slot);
}

/* The end of the last page is zeroed, since the disk has another file's bytes there. */
static enum read_result read_file(const struct object *file, const struct page_read *pages,
                                  uint32_t count)
{
    void *run[RUN_MAX];
    uint32_t first;
    uint32_t length = lay_out_run(pages, count, SECTORS_PER_PAGE, run, &first);
    first &= ~HOME_IN_FILE;
    uint32_t offset = (first - file->archive_sector) * SECTOR_SIZE;
    uint32_t bytes = min(length * PAGE_SIZE, file->archive_size - offset);
    if (!disk_page_in(archive_drive, first, divide_up(bytes, SECTOR_SIZE), run))
        return READ_FAILED;
    uint32_t in_last = bytes - (length - 1) * PAGE_SIZE;
    memset((char *)run[length - 1] + in_last, 0, PAGE_SIZE - in_last);
    return READ_OK;
}

enum read_result home_read(const struct object *file, const struct page_read *pages, uint32_t count)
{
    return home_is_file(pages->from) ? read_file(file, pages, count) : swap_read(pages, count);
}

uint32_t home_place(uint32_t home)
{
    return home_is_file(home) ? home / SECTORS_PER_PAGE : swap_place(home);
}

uint32_t home_longest_run(uint32_t home)
{
    return home_is_file(home) ? archive_drive->most_pages : swap_longest_run();
}
