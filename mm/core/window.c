#include "mm/core/window.h"

#include "kernel/base/panic.h"
#include "mm/core/pagetable.h"
#include "mm/core/ram.h"

/* The window's tables never change, so they are listed here and its entries need no walk. */
static uint32_t *window_tables[(DEVICE_BASE - KERNEL_WINDOW) / TABLE_SPAN];

static uint32_t *window_entry(uint32_t address)
{
    uint32_t page = (address - KERNEL_WINDOW) / PAGE_SIZE;
    return &window_tables[page / ENTRIES][page % ENTRIES];
}

void window_init(uint32_t size)
{
    for (uint32_t i = 0; i < divide_up(size, TABLE_SPAN); i++) {
        window_tables[i] = kernel_page_alloc();
        if (!window_tables[i])
            panic("too little memory for the kernel's page tables");
        kernel_directory.entries[KERNEL_WINDOW / TABLE_SPAN + i] =
            to_physical(window_tables[i]) | PTE_PRESENT | PTE_WRITABLE;
    }
}

/* Nothing was mapped there, so the TLB has nothing to forget. */
void window_map(uint32_t address, paddr page)
{
    *window_entry(address) = page | PTE_PRESENT | PTE_WRITABLE;
}

paddr window_page(uint32_t address)
{
    return page_down(*window_entry(address));
}

void window_unmap(uint32_t address)
{
    *window_entry(address) = 0;
    invlpg(address);
}
