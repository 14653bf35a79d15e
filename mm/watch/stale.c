#include "mm/watch/stale.h"

#include "mm/core/frame.h"
#include "mm/core/heap.h"
#include "mm/core/pagetable.h"
#include "mm/core/window.h"

/* Each frame holds its own number, so a read tells which frame the processor really used. */
static void write_own_number(paddr frame)
{
    *(volatile uint32_t *)from_physical(frame) = frame / PAGE_SIZE;
}

static struct stale_look look(uint32_t address)
{
    return (struct stale_look){.in_table = window_page(address) / PAGE_SIZE,
                               .read_from = *(volatile uint32_t *)address};
}

static void change_without_flush(uint32_t address, paddr new_frame, struct stale_story *story)
{
    paddr old_frame = window_page(address);
    write_own_number(old_frame);
    write_own_number(new_frame);
    story->address = address;

    story->before = look(address); /* which puts the entry in the TLB */
    window_map(address, new_frame);
    __asm__ volatile("" : : : "memory"); /* the compiler must write the entry before the read */
    story->changed = look(address);
    invlpg(address);
    story->flushed = look(address);

    window_map(address, old_frame);
    invlpg(address);
}

bool stale_demonstrate(struct stale_story *story)
{
    void *page = heap_alloc(PAGE_SIZE); /* a block this large has a page-table entry to itself */
    void *other = page ? kernel_page_alloc() : NULL;
    if (other) {
        change_without_flush((uint32_t)page, to_physical(other), story);
        kernel_page_free(other);
    }
    heap_free(page);
    return other != NULL;
}
