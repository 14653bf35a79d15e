/*
 * Small blocks are cut from pages that each hold one size. Large ones are whole pages, mapped side
 * by side in the kernel window with a gap before and after, so that a stack that overflows faults.
 */
#include "mm/core/heap.h"

#include "kernel/base/panic.h"
#include "kernel/lib/string.h"
#include "mm/core/frame.h"
#include "mm/core/window.h"

enum { SMALLEST = 16, SIZES = 7, LARGEST_SMALL = SMALLEST << (SIZES - 1), POISON = 0xcc };

struct free_block {
    struct free_block *next;
};

/* The head of a page of small blocks. */
struct slab {
    _Alignas(SMALLEST) struct link link; /* in slabs_with_room, while it has any */
    struct free_block *free;
    uint16_t size_class, in_use;
};

static struct link slabs_with_room[SIZES];
static uint32_t window_end, window_cursor;
static uint32_t bytes_in_use;

void heap_init(void)
{
    for (unsigned i = 0; i < SIZES; i++)
        list_init(&slabs_with_room[i]);
    uint32_t size = page_up(max(frame_table_size * (PAGE_SIZE / 8), 4 * MIB));
    window_init(size);
    window_cursor = KERNEL_WINDOW;
    window_end = KERNEL_WINDOW + size;
}

static void slab_put(struct slab *slab, void *memory)
{
    if (!slab->free)
        list_append(&slabs_with_room[slab->size_class], &slab->link);
    struct free_block *block = memory;
    block->next = slab->free;
    slab->free = block;
}

static struct slab *slab_create(unsigned size_class)
{
    struct slab *slab = kernel_page_alloc();
    if (!slab)
        return NULL;
    slab->size_class = (uint16_t)size_class;
    size_t size = SMALLEST << size_class;
    for (size_t at = sizeof *slab; at + size <= PAGE_SIZE; at += size)
        slab_put(slab, (char *)slab + at);
    return slab;
}

static void *small_alloc(size_t size)
{
    unsigned size_class = 0;
    while ((size_t)SMALLEST << size_class < size)
        size_class++;
    struct slab *slab = list_first(&slabs_with_room[size_class], struct slab, link);
    if (!slab)
        slab = slab_create(size_class);
    if (!slab)
        return NULL;

    struct free_block *block = slab->free;
    slab->free = block->next;
    if (!slab->free)
        list_remove(&slab->link);
    slab->in_use++;
    bytes_in_use += SMALLEST << size_class;
    return memset(block, 0, size);
}

static void small_free(void *memory)
{
    struct slab *slab = (struct slab *)page_down((uint32_t)memory);
    assert(slab->in_use > 0);
    bytes_in_use -= SMALLEST << slab->size_class;
    slab_put(slab, memset(memory, POISON, SMALLEST << slab->size_class));
    if (--slab->in_use == 0) {
        list_remove(&slab->link);
        kernel_page_free(slab);
    }
}

/* Next fit. Returns the start of `size` unmapped bytes with a gap on each side, or 0. */
static uint32_t window_find(uint32_t size)
{
    uint32_t run = 0;
    for (uint32_t left = 2 * (window_end - KERNEL_WINDOW); left; left -= PAGE_SIZE) {
        if (window_cursor == window_end) {
            window_cursor = KERNEL_WINDOW;
            run = 0;
        }
        run = window_page(window_cursor) ? 0 : run + PAGE_SIZE;
        if (run == size + 2 * PAGE_SIZE)
            return window_cursor - size;
        window_cursor += PAGE_SIZE;
    }
    return 0;
}

static void *large_alloc(size_t size)
{
    if (divide_up(size, PAGE_SIZE) > kernel_pages_left())
        return NULL;
    uint32_t start = window_find(page_up(size));
    for (uint32_t offset = 0; start && offset < size; offset += PAGE_SIZE) {
        window_map(start + offset, to_physical(kernel_page_alloc()));
        bytes_in_use += PAGE_SIZE;
    }
    return (void *)start;
}

static void large_free(void *memory)
{
    for (uint32_t address = (uint32_t)memory; window_page(address); address += PAGE_SIZE) {
        kernel_page_free(from_physical(window_page(address)));
        window_unmap(address);
        bytes_in_use -= PAGE_SIZE;
    }
}

void *heap_alloc(size_t size)
{
    return size <= LARGEST_SMALL ? small_alloc(size) : large_alloc(size);
}

void heap_free(void *memory)
{
    if ((uint32_t)memory >= KERNEL_WINDOW)
        large_free(memory);
    else if (memory)
        small_free(memory);
}

uint32_t heap_in_use(void)
{
    return bytes_in_use;
}
