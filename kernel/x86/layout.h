/*
 * The memory map, which is the same in every address space.
 *
 *     0x00001000  program, then its heap; mmap() works downwards from 0xb7000000
 *     0xb7000000  a gap as wide as Linux's, so that a huge local array faults and hits no mapping
 *     0xbf800000  stack, 8 MiB
 *     0xc0000000  all physical memory, the kernel's image among it
 *     0xe0000000  large kernel allocations, with an unmapped page between each two
 *     0xfec00000  the interrupt controller's registers
 */
#pragma once

#include "kernel/lib/util.h"

typedef uint32_t vaddr; /* a virtual address in a user program */
typedef uint32_t paddr; /* a physical address */

#define PAGE_SHIFT 12
#define PAGE_SIZE  4096U

#define USER_BOTTOM   PAGE_SIZE
#define MAPPINGS_TOP  0xb7000000U
#define STACK_BOTTOM  0xbf800000U
#define USER_TOP      0xc0000000U
#define KERNEL_BASE   0xc0000000U
#define RAM_LIMIT     0x20000000U /* 512 MiB */
#define KERNEL_WINDOW 0xe0000000U
#define DEVICE_BASE   0xfec00000U

static inline uint32_t page_down(uint32_t address)
{
    return address & ~(PAGE_SIZE - 1);
}

static inline uint32_t page_up(uint32_t address)
{
    return page_down(address + PAGE_SIZE - 1);
}

static inline void *from_physical(paddr address)
{
    return (void *)(address + KERNEL_BASE);
}

/* Not for addresses in the kernel window. */
static inline paddr to_physical(const void *pointer)
{
    return (paddr)pointer - KERNEL_BASE;
}
