#include "drivers/ata.h"

#include "drivers/ata_channel.h"
#include "drivers/pci.h"
#include "drivers/pic.h"
#include "drivers/watchdog.h"
#include "kernel/base/console.h"
#include "kernel/base/panic.h"
#include "kernel/x86/instructions.h"

/* The commands to read and to write. The 48-bit forms can move more at once. */
static const struct opcodes {
    uint8_t read, write, read_48_bits, write_48_bits;
} by_pio = {0x20, 0x30, 0x24, 0x34}, by_dma = {0xc8, 0xca, 0x25, 0x35};

enum { TIMEOUTS_ALLOWED = 3 };

/* "Programming Interface for Bus Master IDE Controller", revision 1.0. */
enum { DMA_COMMAND = 0, DMA_STATUS = 2, DMA_TABLE = 4, DMA_PORTS_PER_CHANNEL = 8 };
enum { DMA_START = 0x01, DMA_TO_MEMORY = 0x08 };
enum { DMA_ACTIVE = 0x01, DMA_ERROR = 0x02, DMA_INTERRUPT = 0x04, LAST_REGION = 0x8000 };

/* Aligned to its size, since the table may not cross a 64 KiB boundary. */
static _Alignas(8 * ATA_LONG_PAGES) struct {
    paddr address;
    uint16_t bytes, flags;
} dma_regions[ATA_LONG_PAGES];

static const struct {
    uint16_t ports, control;
    unsigned irq;
} channels[] = {{0x1f0, 0x3f6, 14}, {0x170, 0x376, 15}};

static struct ata_drive drives[2 * COUNT_OF(channels)];
static unsigned drive_count;

static struct ata_command *active;
static void (*on_done)(void);
static uint32_t sectors_moved; /* by PIO */

static void finish(bool failed)
{
    watchdog_stop();
    if (!failed)
        active->drive->timeouts = 0;
    active->failed = failed;
    active = NULL;
    if (on_done)
        on_done();
}

static bool is_long(void)
{
    return active->sectors > ATA_MAX_PAGES * SECTORS_PER_PAGE;
}

/* For a 48-bit command each register is written twice, the high byte first. */
static void issue(struct opcodes opcodes)
{
    uint16_t ports = active->drive->ports;
    if (is_long()) {
        outb(ports + ATA_COUNT, (uint8_t)(active->sectors >> 8));
        outb(ports + ATA_LBA_LOW, (uint8_t)(active->first_sector >> 24));
        outb(ports + ATA_LBA_MID, 0);
        outb(ports + ATA_LBA_HIGH, 0);
    }
    outb(ports + ATA_COUNT, (uint8_t)active->sectors); /* alone, 0 means 256 */
    outb(ports + ATA_LBA_LOW, (uint8_t)active->first_sector);
    outb(ports + ATA_LBA_MID, (uint8_t)(active->first_sector >> 8));
    outb(ports + ATA_LBA_HIGH, (uint8_t)(active->first_sector >> 16));
    if (is_long())
        outb(ports + ATA_COMMAND, active->write ? opcodes.write_48_bits : opcodes.read_48_bits);
    else
        outb(ports + ATA_COMMAND, active->write ? opcodes.write : opcodes.read);
}

static void dma_start(void)
{
    uint32_t left = active->sectors * SECTOR_SIZE;
    for (unsigned i = 0; left; i++) {
        dma_regions[i].address = active->pages[i];
        dma_regions[i].bytes = (uint16_t)min(left, PAGE_SIZE);
        left -= dma_regions[i].bytes;
        dma_regions[i].flags = left ? 0 : LAST_REGION;
    }
    uint16_t dma = active->drive->bus_master;
    uint8_t direction = active->write ? 0 : DMA_TO_MEMORY;
    outl(dma + DMA_TABLE, to_physical(dma_regions));
    outb(dma + DMA_COMMAND, direction);
    outb(dma + DMA_STATUS, inb(dma + DMA_STATUS) | DMA_ERROR | DMA_INTERRUPT); /* clears them */
    issue(by_dma);
    outb(dma + DMA_COMMAND, direction | DMA_START);
}

static void dma_interrupt(void)
{
    uint16_t dma = active->drive->bus_master;
    uint8_t dma_status = inb(dma + DMA_STATUS);
    if (!(dma_status & DMA_INTERRUPT))
        return;
    outb(dma + DMA_COMMAND, 0);
    uint8_t status = inb(active->drive->ports + ATA_STATUS);
    finish(dma_status & (DMA_ERROR | DMA_ACTIVE) || status & (STATUS_ERROR | STATUS_FAULT));
}

/* Moves the next sector if the drive is asking for it, and finishes the command if it is over. */
static void pio_step(uint8_t status)
{
    bool more = sectors_moved < active->sectors;
    if (status & (STATUS_ERROR | STATUS_FAULT) || more != !!(status & STATUS_DATA)) {
        finish(true);
        return;
    }
    if (more) {
        char *page = from_physical(active->pages[sectors_moved / SECTORS_PER_PAGE]);
        char *sector = page + sectors_moved++ % SECTORS_PER_PAGE * SECTOR_SIZE;
        if (active->write)
            outsw(active->drive->ports + ATA_DATA, sector, SECTOR_SIZE / 2);
        else
            insw(active->drive->ports + ATA_DATA, sector, SECTOR_SIZE / 2);
    }
    /* A read interrupts before each sector, and a write after. */
    if (active->write ? !more : sectors_moved == active->sectors)
        finish(false);
}

static void pio_start(void)
{
    sectors_moved = 0;
    issue(by_pio);
    if (active->write)
        pio_step(ata_settle(active->drive));
}

static void interrupt(void)
{
    if (active && active->drive->bus_master) {
        dma_interrupt();
    } else if (active) {
        uint8_t status = inb(active->drive->ports + ATA_STATUS);
        if (!(status & STATUS_BUSY))
            pio_step(status);
    }
}

static void send_command(void)
{
    struct ata_drive *drive = active->drive;
    watchdog_start();
    if (drive->timeouts >= TIMEOUTS_ALLOWED)
        finish(true);
    else if (!ata_select(drive, is_long() ? 0 : active->first_sector))
        return; /* the watchdog will reset it */
    else if (drive->bus_master)
        dma_start();
    else
        pio_start();
}

static void timed_out(void)
{
    struct ata_drive *drive = active->drive;
    drive->timeouts++;
    console_line("ata: disk %u timed out at sector %u; resetting it%s", (unsigned)(drive - drives),
                 active->first_sector, drive->timeouts < TIMEOUTS_ALLOWED ? "" : ", and giving up");
    if (drive->bus_master)
        outb(drive->bus_master + DMA_COMMAND, 0);
    ata_reset(drive);
    send_command();
}

void ata_start(struct ata_command *command, void (*done)(void))
{
    assert(!active && command->sectors - 1 < command->drive->most_pages * SECTORS_PER_PAGE);
    assert(command->first_sector + command->sectors <= command->drive->sectors);
    active = command;
    on_done = done;
    send_command();
}

void ata_wait(void)
{
    while (active)
        wait_for_interrupt();
}

struct ata_drive *ata_drive(unsigned index)
{
    return index < drive_count ? &drives[index] : NULL;
}

void ata_init(bool allow_dma)
{
    uint16_t dma = allow_dma ? pci_enable_ide_dma() : 0;
    for (unsigned position = 0; position < COUNT_OF(drives); position++) {
        unsigned channel = position / 2;
        drives[drive_count] = (struct ata_drive){
            .ports = channels[channel].ports,
            .control = channels[channel].control,
            .bus_master = (uint16_t)(dma ? dma + channel * DMA_PORTS_PER_CHANNEL : 0),
            .slave = position % 2,
        };
        if (ata_identify(&drives[drive_count])) {
            pic_attach(channels[channel].irq, interrupt);
            drive_count++;
        }
    }
    watchdog_init(timed_out);
}
