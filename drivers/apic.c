#include "drivers/apic.h"

#include "kernel/base/panic.h"
#include "kernel/x86/layout.h"

enum {
    TASK_PRIORITY = 0x080,
    END_OF_INTERRUPT = 0x0b0,
    SPURIOUS = 0x0f0,
    TIMER = 0x320,
    LINE_0 = 0x350,
    LINE_1 = 0x360,
    INITIAL_COUNT = 0x380,
    CURRENT_COUNT = 0x390,
    DIVIDER = 0x3e0,
};

enum { TIMER_VECTOR = 0x30, SPURIOUS_VECTOR = 0xff };
enum { ENABLED = 0x100, AS_NMI = 0x400, FROM_8259 = 0x700, DIVIDE_BY_1 = 0xb };
enum { BASE_MSR = 0x1b, BASE_ENABLED = 1 << 11 };

static paddr base;
static bool fired;

static volatile uint32_t *reg(uint32_t offset)
{
    return (volatile uint32_t *)(base + offset);
}

void apic_init(void)
{
    uint64_t setting;
    __asm__ volatile("rdmsr" : "=A"(setting) : "c"(BASE_MSR));
    base = page_down((uint32_t)setting);
    if (base - DEVICE_BASE >= 4U * MIB)
        panic("the firmware has moved the local APIC");
    if (!(setting & BASE_ENABLED)) /* as on a machine with no firmware */
        __asm__ volatile("wrmsr" : : "A"(setting | BASE_ENABLED), "c"(BASE_MSR));

    *reg(SPURIOUS) = ENABLED | SPURIOUS_VECTOR;
    *reg(TASK_PRIORITY) = 0;
    *reg(LINE_0) = FROM_8259; /* "virtual wire" mode */
    *reg(LINE_1) = AS_NMI;
    *reg(DIVIDER) = DIVIDE_BY_1;
    *reg(TIMER) = TIMER_VECTOR;
}

void apic_timer_arm(uint32_t ticks)
{
    fired = false;
    *reg(INITIAL_COUNT) = ticks;
}

uint32_t apic_timer_elapsed(void)
{
    return *reg(INITIAL_COUNT) - *reg(CURRENT_COUNT);
}

bool apic_timer_fired(void)
{
    return fired;
}

bool apic_handle(uint32_t vector)
{
    if (vector == TIMER_VECTOR) {
        fired = true;
        *reg(END_OF_INTERRUPT) = 0;
    }
    return vector == TIMER_VECTOR || vector == SPURIOUS_VECTOR;
}
