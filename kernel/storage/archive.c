#include "kernel/storage/archive.h"

#include "drivers/pci.h"
#include "kernel/lib/string.h"
#include "kernel/storage/disk.h"

enum { WINDOWS = 3, WINDOW_PAGES = 8 };

struct ata_drive *archive_drive;

/* Buffers for read(). There are several, so that a few files can be read side by side. */
static struct window {
    uint32_t first_sector, pages;
    uint32_t last_use;
} windows[WINDOWS];
static _Alignas(PAGE_SIZE) char window_pages[WINDOWS][WINDOW_PAGES][PAGE_SIZE];
static struct lock filling = LOCK_INIT(filling);

static bool read_bytes(uint32_t sector, uint32_t size, char *to, bool unmodelled)
{
    struct ata_command read = {
        .drive = archive_drive, .first_sector = sector, .sectors = divide_up(size, SECTOR_SIZE)};
    for (uint32_t i = 0; i < divide_up(size, PAGE_SIZE); i++)
        read.pages[i] = to_physical(to + i * PAGE_SIZE);
    count(current, file_reads, !unmodelled);
    bool done = disk_transfer(&read, unmodelled);
    system_counters.disk_errors += !done;
    return done;
}

bool archive_read(uint32_t sector, uint32_t size, void *page)
{
    bool done = read_bytes(sector, size, page, false);
    memset((char *)page + size, 0, PAGE_SIZE - size);
    return done;
}

bool archive_peek(uint32_t sector, uint32_t offset, void *to, uint32_t size)
{
    static _Alignas(PAGE_SIZE) char page[PAGE_SIZE];
    static uint32_t held; /* the first sector in that page, or 0 */
    for (uint32_t done = 0, part; done < size; done += part, offset += part) {
        uint32_t first = sector + page_down(offset) / SECTOR_SIZE;
        if (first != held) {
            uint32_t sectors = min(archive_drive->sectors - first, SECTORS_PER_PAGE);
            time_stop();
            held = disk_peek(archive_drive, first, sectors, page) ? first : 0;
            time_resume();
        }
        if (!held)
            return false;
        part = min(size - done, PAGE_SIZE - offset % PAGE_SIZE);
        memcpy((char *)to + done, page + offset % PAGE_SIZE, part);
    }
    return true;
}

/* Files start on sectors, not pages, so a buffer may hold the start of the next file too. */
static const void *find_in_windows(uint32_t sector)
{
    static uint32_t uses;
    for (unsigned i = 0; i < WINDOWS; i++) {
        uint32_t page = (sector - windows[i].first_sector) / SECTORS_PER_PAGE;
        if (page < windows[i].pages && (sector - windows[i].first_sector) % SECTORS_PER_PAGE == 0) {
            windows[i].last_use = ++uses;
            return window_pages[i][page];
        }
    }
    return NULL;
}

static void fill_a_window(uint32_t sector, uint32_t size)
{
    unsigned oldest = 0;
    for (unsigned i = 1; i < WINDOWS; i++)
        if (windows[i].last_use < windows[oldest].last_use)
            oldest = i;
    windows[oldest] = (struct window){.first_sector = sector};
    if (read_bytes(sector, size, window_pages[oldest][0], false))
        windows[oldest].pages = divide_up(size, PAGE_SIZE);
}

const void *archive_buffered_page(uint32_t sector, uint32_t left, uint32_t ahead)
{
    if (!find_in_windows(sector) && lock_acquire(&filling, WAIT_DISK)) {
        uint32_t size = min(left, min(1 + ahead, WINDOW_PAGES) * PAGE_SIZE);
        if (!find_in_windows(sector))
            fill_a_window(sector, size);
        if (!find_in_windows(sector) && size > PAGE_SIZE) /* the bad sector may be further on */
            fill_a_window(sector, PAGE_SIZE);
        lock_release(&filling);
    }
    return find_in_windows(sector);
}

/* Returns what is wrong at `*sector`, or NULL at the archive's end. */
static const char *read_headers(archive_visitor *add, uint32_t *sector)
{
    char *block = window_pages[0][0];
    while (*sector < archive_drive->sectors) {
        struct ustar_entry entry;
        if (!read_bytes(*sector, SECTOR_SIZE, block, true))
            return "the disk cannot be read";
        const char *problem = ustar_parse((const uint8_t *)block, &entry);
        if (problem || entry.type == USTAR_END)
            return problem;
        uint32_t next = *sector + 1 + divide_up(entry.size, SECTOR_SIZE);
        if (next > archive_drive->sectors)
            return "the archive is truncated: a file runs past the end of the disk";
        if (!add(&entry, *sector + 1))
            return "there are too many files for this memory";
        *sector = next;
    }
    return NULL;
}

static bool refuse_absent_disk(struct message *why)
{
    const char *other = pci_other_disk_controller();
    if (!other)
        return refuse(why, "there is no program disk: attach programs.tar as the first ATA disk");
    return refuse(why,
                  "there is no IDE disk, and Faultline has no driver for this machine's %s "
                  "controller. In QEMU, use -machine pc and if=ide",
                  other);
}

/* A swap disk begins with zeros, so it reads as an empty archive. */
static bool refuse_empty_disk(struct message *why)
{
    char *page = window_pages[0][0];
    bool is_swap = archive_drive->sectors >= SECTORS_PER_PAGE &&
                   read_bytes(0, PAGE_SIZE, page, true) &&
                   memcmp(page + PAGE_SIZE - 10, "SWAPSPACE2", 10) == 0;
    return refuse(why, "the first disk %s: attach programs.tar first, and swap second",
                  is_swap ? "is a swap disk, so the disks may be swapped" : "holds no programs");
}

bool archive_init(struct ata_drive *drive, archive_visitor *add, struct message *why)
{
    if (!drive)
        return refuse_absent_disk(why);
    archive_drive = drive;
    uint32_t sector = 0;
    const char *problem = read_headers(add, &sector);
    if (!problem && sector == 0)
        return refuse_empty_disk(why);
    return !problem || refuse(why, "the program disk is damaged at sector %u: %s", sector, problem);
}
