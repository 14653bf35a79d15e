#include "kernel/x86/segments.h"

#include "kernel/lib/string.h"

enum { TASK_STATE = 0x28, VECTORS = 256, BREAKPOINT = 3 };

/* The access byte of a descriptor (Intel SDM vol. 3, section 3.4.5). */
enum { PRESENT = 0x80, RING_3 = 0x60, CODE = 0x1a, DATA = 0x12, TSS = 0x09, INTERRUPT_GATE = 0x0e };
enum { IN_PAGES_32_BIT = 0xc, WHOLE_SPACE = 0xfffff };

/* Only the ring 0 stack is used (section 7.2.1). With no I/O bitmap, ring 3 may use no port. */
static struct {
    uint32_t previous, esp0, ss0, unused[22];
    uint16_t debug_trap, io_bitmap;
} task_state = {.ss0 = KERNEL_DATA, .io_bitmap = sizeof task_state};

static uint64_t gdt[FIRST_THREAD_SEGMENT + THREAD_SEGMENTS], idt[VECTORS];
extern const uint32_t trap_entries[VECTORS];

/* The operand of LGDT and LIDT. */
struct __attribute__((packed)) table {
    uint16_t limit;
    const uint64_t *base;
};

static uint64_t descriptor(uint32_t base, uint32_t limit, uint32_t access, uint32_t flags)
{
    uint32_t low = base << 16 | (limit & 0xffff);
    uint32_t high =
        (base & 0xff000000) | flags << 20 | (limit & 0xf0000) | access << 8 | (base >> 16 & 0xff);
    return (uint64_t)high << 32 | low;
}

static uint64_t flat(uint32_t base, uint32_t access)
{
    return descriptor(base, WHOLE_SPACE, PRESENT | access, IN_PAGES_32_BIT);
}

uint64_t segment_for_thread(uint32_t base)
{
    return flat(base, DATA | RING_3);
}

/* An interrupt gate (section 6.11), so the kernel starts with interrupts off. */
static uint64_t gate(unsigned vector)
{
    uint32_t ring = vector == SYSTEM_CALL || vector == BREAKPOINT ? RING_3 : 0;
    uint32_t high = (trap_entries[vector] & 0xffff0000) | (PRESENT | ring | INTERRUPT_GATE) << 8;
    return (uint64_t)high << 32 | KERNEL_CODE << 16 | (trap_entries[vector] & 0xffff);
}

void segments_init(void)
{
    gdt[KERNEL_CODE >> 3] = flat(0, CODE);
    gdt[KERNEL_DATA >> 3] = flat(0, DATA);
    gdt[USER_CODE >> 3] = flat(0, CODE | RING_3);
    gdt[USER_DATA >> 3] = flat(0, DATA | RING_3);
    gdt[TASK_STATE >> 3] =
        descriptor((uint32_t)&task_state, sizeof task_state - 1, PRESENT | TSS, 0);
    for (unsigned vector = 0; vector < VECTORS; vector++)
        idt[vector] = gate(vector);

    struct table segments = {sizeof gdt - 1, gdt};
    struct table gates = {sizeof idt - 1, idt};
    __asm__ volatile("lidt %0" : : "m"(gates) : "memory");
    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(segments), "i"(KERNEL_CODE) : "memory");
    __asm__ volatile("mov %w0, %%ss" : : "r"(KERNEL_DATA));
    __asm__ volatile("mov %w0, %%ds; mov %w0, %%es" : : "r"(USER_DATA));
    __asm__ volatile("mov %w0, %%fs; mov %w0, %%gs" : : "r"(0));
    __asm__ volatile("ltr %w0" : : "r"(TASK_STATE));
}

void triple_fault(void)
{
    __asm__ volatile("lidt %0" : : "m"((struct table){0}));
    __builtin_trap();
}

void segments_switch(const uint64_t segments[THREAD_SEGMENTS], void *kernel_stack_top)
{
    task_state.esp0 = (uint32_t)kernel_stack_top;
    memcpy(&gdt[FIRST_THREAD_SEGMENT], segments, THREAD_SEGMENTS * sizeof *segments);
}
