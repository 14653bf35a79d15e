#include "mm/core/swap_disk.h"

#include "kernel/base/console.h"
#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/storage/disk.h"
#include "mm/core/frame.h"
#include "mm/core/heap.h"

enum {
    MOST_ON_DISK = MOST_SLOTS / 16 * 15, /* the rest are kept for compressed pages */
    MOST_SLOTS_PER_FRAME = 32,           /* each slot's count of users takes kernel memory */
    FAILURES_ALLOWED = 24,               /* failed writes in a row */
};

_Static_assert((int)RUN_MAX == ATA_LONG_PAGES, "a run is one command");

/* The first page of the disk, as mkswap(8) writes it. */
struct swap_header {
    char boot_block[1024];
    uint32_t version, last_slot, bad_slot_count;
    char label[500];
    uint32_t bad_slots[637];
    char padding[2], signature[10];
};

_Static_assert(sizeof(struct swap_header) == PAGE_SIZE, "the signature ends the page");

struct disk_write {
    struct swap_write write;
    struct disk_request request;
};

static struct ata_drive *swap_drive;
static uint32_t *checksums; /* under check=on, of the page in each slot */
static uint32_t failures;

/* Makes the drive the swap disk. Returns NULL, or else why it cannot be used. */
static const char *use_as_swap(struct ata_drive *drive, struct swap_header *header)
{
    struct ata_command read = {
        .drive = drive, .sectors = SECTORS_PER_PAGE, .pages = {to_physical(header)}};
    if (drive->sectors < SECTORS_PER_PAGE || !disk_transfer(&read, true))
        return "the second disk cannot be read";
    if (memcmp(header->signature, "SWAPSPACE2", sizeof header->signature) != 0)
        return "the second disk has no swap signature (see mkswap), so it is left untouched";
    if (header->version != 1 || header->bad_slot_count > COUNT_OF(header->bad_slots))
        return "the second disk's swap header is damaged, so it is left untouched";

    uint32_t slots = min(header->last_slot, drive->sectors / SECTORS_PER_PAGE - 1) + 1;
    slots = min(slots, min(MOST_ON_DISK, frame_table_size * MOST_SLOTS_PER_FRAME));
    checksums = options.check ? heap_alloc(slots * sizeof *checksums) : NULL;
    if ((options.check && !checksums) || !swap_create(slots))
        return "there is too little memory to keep track of it";

    swap_drive = drive;
    swap_retire(0);
    for (uint32_t i = 0; i < header->bad_slot_count; i++)
        if (header->bad_slots[i] < slots)
            swap_retire(header->bad_slots[i]);
    return NULL;
}

void swap_init(void)
{
    struct ata_drive *drive = ata_drive(1);
    struct swap_header *header = kernel_page_alloc();
    assert(header);
    const char *problem = drive ? use_as_swap(drive, header) : "there is no second disk";
    if (problem)
        console_line("swap: none, as %s", problem);
    kernel_page_free(header);
}

uint32_t swap_longest_run(void)
{
    return swap_drive ? swap_drive->most_pages : 1;
}

bool swap_disk_is_broken(void)
{
    return failures >= FAILURES_ALLOWED;
}

/* FNV-1a, a word at a time, with a rotation so that the high bits reach the low. */
static uint32_t checksum(const uint32_t *words)
{
    time_stop();
    uint32_t sum = 2166136261U;
    for (size_t i = 0; i < PAGE_SIZE / sizeof *words; i++) {
        sum = (sum ^ words[i]) * 16777619U;
        sum = sum << 13 | sum >> 19;
    }
    time_resume();
    return sum;
}

/* Slots between the wanted ones are read too, since a command costs far more than a page. */
enum read_result swap_disk_read(const struct page_read *pages, uint32_t count)
{
    void *run[RUN_MAX];
    uint32_t first;
    uint32_t length = lay_out_run(pages, count, 1, run, &first);
    if (!disk_page_in(swap_drive, first * SECTORS_PER_PAGE, length * SECTORS_PER_PAGE, run))
        return READ_FAILED;
    for (uint32_t i = 0; checksums && i < count; i++)
        if (checksums[pages[i].from] != checksum(pages[i].to))
            return READ_CHANGED;
    return READ_OK;
}

bool swap_disk_peek(uint32_t slot, void *page)
{
    return disk_peek(swap_drive, slot * SECTORS_PER_PAGE, SECTORS_PER_PAGE, page);
}

/* A write frees frames, so one must be possible even when the heap is empty. */
static struct disk_write last_resort;

struct swap_write *swap_write_begin(uint32_t wanted)
{
    uint32_t first;
    uint32_t room = swap_find_free(min(wanted, swap_longest_run()), &first);
    if (!room)
        return NULL;
    struct disk_write *own = last_resort.write.room ? heap_alloc(sizeof *own) : &last_resort;
    if (!own)
        return NULL;
    own->write.first_slot = first;
    own->write.room = room;
    own->write.count = 0;
    return &own->write;
}

static void note_failure(const struct swap_write *write)
{
    system_counters.disk_errors++;
    for (uint32_t i = 0; i < write->count; i++)
        swap_retire(write->first_slot + i);
    console_line("swap: write error; slots %u to %u are retired, and their pages kept in memory",
                 write->first_slot, write->first_slot + write->count - 1);
    if (failures == FAILURES_ALLOWED)
        console_line("swap: %u writes in a row have failed, so no more are tried", failures);
    /* Bad sectors tend to be together, so skip twice as many slots after each failure. */
    swap_skip(1U << min(failures - 1, 16));
}

static void written(struct disk_request *request)
{
    struct disk_write *own = container_of(request, struct disk_write, request);
    struct swap_write write = own->write; /* `done` may need the memory for its next write */
    bool failed = request->command.failed;
    own->write.room = 0;
    if (own != &last_resort)
        heap_free(own);
    failures = failed ? failures + 1 : 0;
    if (failed)
        note_failure(&write);
    write.done(&write, failed);
}

void swap_write_submit(struct swap_write *write)
{
    struct disk_request *request = &container_of(write, struct disk_write, write)->request;
    *request = (struct disk_request){
        .command = {.drive = swap_drive,
                    .write = true,
                    .first_sector = write->first_slot * SECTORS_PER_PAGE,
                    .sectors = write->count * SECTORS_PER_PAGE},
        .done = written,
    };
    for (uint32_t i = 0; i < write->count; i++) {
        request->command.pages[i] = to_physical(write->pages[i]);
        if (checksums)
            checksums[write->first_slot + i] = checksum(write->pages[i]);
    }
    system_counters.disk_writes++;
    disk_submit(request);
}
