/*
 * ATA disks on the two legacy IDE channels: one command at a time, completed by interrupt. It uses
 * bus-master DMA where the controller and the drive can, and PIO elsewhere.
 */
#pragma once

#include "kernel/x86/layout.h"

enum {
    SECTOR_SIZE = 512,
    SECTORS_PER_PAGE = PAGE_SIZE / SECTOR_SIZE,
    ATA_MAX_PAGES = 32,  /* a 28-bit command, which every drive takes, moves at most 256 sectors */
    ATA_LONG_PAGES = 64, /* the most that we put in a 48-bit one */
};

struct ata_drive {
    uint16_t ports, control;
    uint16_t bus_master; /* 0: PIO */
    bool slave;
    uint32_t sectors;
    uint32_t most_pages; /* in one command: one of those two */
    unsigned timeouts;   /* in a row */
};

/* Adjacent sectors, to or from pages that may lie anywhere. */
struct ata_command {
    struct ata_drive *drive;
    bool write;
    uint32_t first_sector, sectors;
    paddr pages[ATA_LONG_PAGES];
    bool failed;
};

void ata_init(bool allow_dma);

/* The disks in the order found, CD drives left out; NULL past the last. */
struct ata_drive *ata_drive(unsigned index);

/* No command may be under way. `done`, unless NULL, is called once: at once or by an interrupt. */
void ata_start(struct ata_command *command, void (*done)(void));

/* Takes interrupts until no command is under way. */
void ata_wait(void);
