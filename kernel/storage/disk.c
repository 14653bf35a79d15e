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
        /* The host takes as long as it likes, so nothing may run meanwhile. */
        while (ata_busy())
            wait_for_interrupt();
        take_pending_interrupts();
    }
    time_resume();
}

static void complete(struct timer *timer)
{
    (void)timer;
    struct disk_request *request = list_first(&queue, struct disk_request, link);
    list_remove(&request->link);
    if (list_empty(&queue))
        wake_all(&drained);
    else
        serve(list_first(&queue, struct disk_request, link));
    request->done(request);
}

void disk_submit(struct disk_request *request)
{
    bool idle = list_empty(&queue);
    list_append(&queue, &request->link);
    if (idle)
        serve(request);
}

struct awaited_request {
    struct disk_request request;
    struct wait_queue waiter;
};

static void wake_waiter(struct disk_request *request)
{
    wake_all(&container_of(request, struct awaited_request, request)->waiter);
}

bool disk_transfer(const struct ata_command *command, bool unmodelled)
{
    struct awaited_request awaited = {
        .request = {.command = *command, .unmodelled = unmodelled, .done = wake_waiter},
        .waiter = WAIT_QUEUE_INIT(awaited.waiter),
    };
    disk_submit(&awaited.request);
    sleep_on(&awaited.waiter, WAIT_DISK);
    return !awaited.request.command.failed;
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

static void wait_until_idle(void)
{
    while (ata_busy())
        wait_for_interrupt();
}

static void peeked(void)
{
}

bool disk_peek(struct ata_drive *drive, uint32_t sector, uint32_t sectors, void *page)
{
    struct ata_command command = {
        .drive = drive, .first_sector = sector, .sectors = sectors, .pages = {to_physical(page)}};
    wait_until_idle();
    ata_start(&command, peeked);
    wait_until_idle();
    take_pending_interrupts();
    return !command.failed;
}

void disk_drain(void)
{
    while (!list_empty(&queue))
        sleep_on(&drained, WAIT_DISK);
}
