#include "drivers/pci.h"

#include "kernel/x86/instructions.h"

/* Configuration mechanism 1, and the standard header's registers. */
enum { CONFIG_ADDRESS = 0xcf8, CONFIG_DATA = 0xcfc, FUNCTIONS_ON_A_BUS = 32 * 8 };
enum { COMMAND = 0x04, CLASS = 0x08, BAR4 = 0x20 };
enum { IO_ENABLED = 1 << 0, BUS_MASTER_ENABLED = 1 << 2, BAR_IS_PORTS = 1 };

/* The IDE class, and its programming-interface bits. */
enum { IDE_CLASS = 0x0101, CAN_BE_BUS_MASTER = 0x80, NOT_AT_LEGACY_PORTS = 0x05 };

/* It leaves that register selected, so that CONFIG_DATA can write it. */
static uint32_t read_config(uint32_t function, uint32_t offset)
{
    outl(CONFIG_ADDRESS, 1U << 31 | function << 8 | offset);
    return inl(CONFIG_DATA);
}

uint16_t pci_enable_ide_dma(void)
{
    for (uint32_t function = 0; function < FUNCTIONS_ON_A_BUS; function++) {
        uint32_t class = read_config(function, CLASS);
        uint32_t interface = class >> 8 & (CAN_BE_BUS_MASTER | NOT_AT_LEGACY_PORTS);
        if (class >> 16 != IDE_CLASS || interface != CAN_BE_BUS_MASTER)
            continue;
        uint32_t ports = read_config(function, BAR4);
        if (!(ports & BAR_IS_PORTS))
            continue;
        /* Sixteen bits only: writing ones to the status half would clear it. */
        uint16_t command = (uint16_t)read_config(function, COMMAND);
        outw(CONFIG_DATA, command | IO_ENABLED | BUS_MASTER_ENABLED);
        return ports & 0xfffc;
    }
    return 0;
}

const char *pci_other_disk_controller(void)
{
    enum { STORAGE_CLASS = 0x0100 }; /* plus a subclass */
    static const char *const subclasses[] = {
        [0] = "SCSI or virtio", [4] = "RAID", [6] = "AHCI (SATA)", [8] = "NVMe"};
    for (uint32_t function = 0; function < FUNCTIONS_ON_A_BUS; function++) {
        uint32_t subclass = (read_config(function, CLASS) >> 16) - STORAGE_CLASS;
        if (subclass < COUNT_OF(subclasses) && subclasses[subclass])
            return subclasses[subclass];
    }
    return NULL;
}
