#include "kernel/storage/disk.h"

#include "kernel/base/settings.h"
#include "kernel/x86/instructions.h"

static const struct {
    nanoseconds per_command, per_page;
} models[] = {
    [DISK_RAW] = {0, 0},
    [DISK_SSD] = {100 * MICROSECOND, 8 * MICROSECOND},
    [DISK_HDD] = {8 * MILLISECOND, 40 * MICROSECOND},
};

uint64_t swap_pages_read;

static void complete(struct timer *timer);

static struct link queue = LIST_INIT(queue); /* the first is being served */
static struct timer completion = {.expire = complete};
static nanoseconds completes_at;
static struct wait_queue drained = WAIT_QUEUE_INIT(drained);

nanoseconds disk_service_time(uint32_t pages)
{
    return models[options.disk].per_command + pages * models[options.disk].per_page;
}

/* Called from the drive's interrupt. */
static void transferred(void)
{
    timer_start(&completion, completes_at);
}

static void serve(struct disk_request *request)
{
    uint32_t pages = divide_up(request->command.sectors, SECTORS_PER_PAGE);
    completes_at = time_now() + (request->unmodelled ? 0 : disk_service_time(pages));

    if (request->command.drive == ata_drive(1) && !request->command.write)
        swap_pages_read += pages;

    time_stop();
    ata_start(&request->command, transferred);
    if (time_repeatable) {
        /* The host's time for the transfer varies, so nothing else may run meanwhile. */
        ata_wait();
        take_pending_interrupts();
    }
    time_resume();
}

static void complete(struct timer *timer)
{
    (void)timer;
    struct disk_request *request = list_first(&queue, struct disk_request, link);
    list_remove(&request->link);
    struct disk_request *next = list_first(&queue, struct disk_request, link);
    if (next)
        serve(next);
    else
        wake_all(&drained);
    if (request->waiter)
        wake(request->waiter);
    else
        request->done(request);
}

void disk_submit(struct disk_request *request)
{
    bool idle = list_empty(&queue);
    list_append(&queue, &request->link);
    if (idle)
        serve(request);
}

bool disk_transfer(const struct ata_command *command, bool unmodelled)
{
    static struct wait_queue waiters = WAIT_QUEUE_INIT(waiters);
    struct disk_request request = {
        .command = *command, .unmodelled = unmodelled, .waiter = current};
    disk_submit(&request);
    sleep_on(&waiters, WAIT_DISK);
    return !request.command.failed;
}

bool disk_page_in(struct ata_drive *drive, uint32_t first_sector, uint32_t sectors,
                  void *const pages[])
{
    static _Alignas(PAGE_SIZE) char unwanted[PAGE_SIZE];
    struct ata_command read = {.drive = drive, .first_sector = first_sector, .sectors = sectors};
    uint32_t length = divide_up(sectors, SECTORS_PER_PAGE);
    for (uint32_t i = 0; i < length; i++)
        read.pages[i] = to_physical(pages[i] ? pages[i] : unwanted);
    count(current, disk_reads, 1);
    count(current, pages_in, length);
    bool done = disk_transfer(&read, false);
    system_counters.disk_errors += !done;
    return done;
}

bool disk_peek(struct ata_drive *drive, uint32_t sector, uint32_t sectors, void *page)
{
    struct ata_command command = {
        .drive = drive, .first_sector = sector, .sectors = sectors, .pages = {to_physical(page)}};
    ata_wait();
    ata_start(&command, NULL);
    ata_wait();
    take_pending_interrupts();
    return !command.failed;
}

void disk_drain(void)
{
    while (!list_empty(&queue))
        sleep_on(&drained, WAIT_DISK);
}
