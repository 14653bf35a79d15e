/* x86 instructions that C cannot express. */
#pragma once

#include <stdint.h>

enum { EFLAGS_TRAP = 1 << 8, EFLAGS_INTERRUPTS = 1 << 9 };

static inline uint8_t inb(uint16_t port)
{
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port) : "memory");
    return value;
}

static inline uint32_t inl(uint16_t port)
{
    uint32_t value;
    __asm__ volatile("inl %1, %0" : "=a"(value) : "Nd"(port) : "memory");
    return value;
}

static inline void outb(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void outw(uint16_t port, uint16_t value)
{
    __asm__ volatile("outw %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void outl(uint16_t port, uint32_t value)
{
    __asm__ volatile("outl %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void insw(uint16_t port, void *to, uint32_t words)
{
    __asm__ volatile("rep insw" : "+D"(to), "+c"(words) : "d"(port) : "memory");
}

static inline void outsw(uint16_t port, const void *from, uint32_t words)
{
    __asm__ volatile("rep outsw" : "+S"(from), "+c"(words) : "d"(port) : "memory");
}

#define read_control(name)                                      \
    __extension__({                                             \
        uint32_t value_;                                        \
        __asm__ volatile("mov %%" #name ", %0" : "=r"(value_)); \
        value_;                                                 \
    })

#define write_control(name, value) __asm__ volatile("mov %0, %%" #name : : "r"(value) : "memory")

static inline void invlpg(uint32_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

static inline uint64_t rdtsc(void)
{
    uint64_t cycles;
    __asm__ volatile("rdtsc" : "=A"(cycles));
    return cycles;
}

/* CPUID leaf 1, EDX. */
static inline uint32_t cpu_features(void)
{
    uint32_t leaf = 1;
    uint32_t features;
    __asm__("cpuid" : "+a"(leaf), "=d"(features) : : "ebx", "ecx");
    return features;
}

/* The kernel runs with interrupts off, except inside these two. */
static inline void wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

static inline void take_pending_interrupts(void)
{
    __asm__ volatile("sti; nop; cli" : : : "memory");
}

static inline _Noreturn void halt_forever(void)
{
    for (;;)
        __asm__ volatile("cli; hlt");
}
