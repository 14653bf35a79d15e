#include "mm/core/window.h"

#include "kernel/base/panic.h"
#include "mm/core/pagetable.h"
#include "mm/core/ram.h"

/* The window's page tables never move, so this array finds an entry without the directory. */
static uint32_t *window_tables[(DEVICE_BASE - KERNEL_WINDOW) / TABLE_SPAN];
static uint32_t window_end, cursor = KERNEL_WINDOW;

uint32_t window_pages_in_use;

static uint32_t *window_entry(uint32_t address)
{
    uint32_t page = (address - KERNEL_WINDOW) / PAGE_SIZE;
    return &window_tables[page / ENTRIES][page % ENTRIES];
}

void window_init(uint32_t size)
{
    window_end = KERNEL_WINDOW + size;
    for (uint32_t i = 0; i < divide_up(size, TABLE_SPAN); i++) {
        window_tables[i] = kernel_page_alloc();
        if (!window_tables[i])
            panic("too little memory for the kernel's page tables");
        kernel_directory.entries[KERNEL_WINDOW / TABLE_SPAN + i] =
            to_physical(window_tables[i]) | PTE_PRESENT | PTE_WRITABLE;
    }
}

void window_map(uint32_t address, paddr page)
{
    *window_entry(address) = page | PTE_PRESENT | PTE_WRITABLE;
}

paddr window_page(uint32_t address)
{
    return page_down(*window_entry(address));
}

/* Next fit. Returns the start of that many unmapped pages with a gap on each side, or 0. */
static uint32_t find_room(uint32_t pages)
{
    uint32_t run = 0;
    for (uint32_t left = 2 * (window_end - KERNEL_WINDOW); left; left -= PAGE_SIZE) {
        if (cursor == window_end) {
            cursor = KERNEL_WINDOW;
            run = 0;
        }
        run = window_page(cursor) ? 0 : run + 1;
        if (run == pages + 2)
            return cursor - pages * PAGE_SIZE;
        cursor += PAGE_SIZE;
    }
    return 0;
}

void *window_alloc(uint32_t pages)
{
    uint32_t start = pages <= kernel_pages_left() ? find_room(pages) : 0;
    for (uint32_t i = 0; start && i < pages; i++, window_pages_in_use++)
        window_map(start + i * PAGE_SIZE, to_physical(kernel_page_alloc()));
    return (void *)start;
}

void window_free(void *block)
{
    for (uint32_t address = (uint32_t)block; window_page(address); address += PAGE_SIZE) {
        kernel_page_free(from_physical(window_page(address)));
        *window_entry(address) = 0;
        invlpg(address);
        window_pages_in_use--;
    }
}
