/* Small blocks are cut from "slabs", pages that each hold one size. window.c gives large ones. */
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
    _Alignas(SMALLEST) struct link link; /* in slabs_with_room, while it has a free block */
    struct free_block *free;
    uint16_t size_class, in_use;
};

static struct link slabs_with_room[SIZES];
static uint32_t small_bytes; /* in use */

void heap_init(void)
{
    for (unsigned i = 0; i < SIZES; i++)
        list_init(&slabs_with_room[i]);
    window_init(page_up(max(frame_table_size * (PAGE_SIZE / 8), 4 * MIB)));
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
    small_bytes += SMALLEST << size_class;
    return memset(block, 0, size);
}

static void small_free(void *memory)
{
    struct slab *slab = (struct slab *)page_down((uint32_t)memory);
    assert(slab->in_use > 0);
    small_bytes -= SMALLEST << slab->size_class;
    slab_put(slab, memset(memory, POISON, SMALLEST << slab->size_class));
    if (--slab->in_use == 0) {
        list_remove(&slab->link);
        kernel_page_free(slab);
    }
}

void *heap_alloc(size_t size)
{
    return size <= LARGEST_SMALL ? small_alloc(size) : window_alloc(divide_up(size, PAGE_SIZE));
}

void heap_free(void *memory)
{
    if ((uint32_t)memory >= KERNEL_WINDOW)
        window_free(memory);
    else if (memory)
        small_free(memory);
}

uint32_t heap_in_use(void)
{
    return small_bytes + window_pages_in_use * PAGE_SIZE;
}
