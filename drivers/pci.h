/* Just enough PCI to find the IDE controller. */
#pragma once

#include "kernel/lib/util.h"

/* Lets the controller do DMA, and returns its bus-master ports; 0 if there is none that can. */
uint16_t pci_enable_ide_dma(void);

/* The kind of a disk controller that is not IDE, for an error message; NULL if there is none. */
const char *pci_other_disk_controller(void);
