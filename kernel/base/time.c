#include "kernel/base/time.h"

#include "drivers/apic.h"
#include "drivers/pit.h"
#include "kernel/x86/instructions.h"

#define NEVER UINT64_MAX

enum { SCALE_BITS = 24 };

bool time_repeatable;

static uint32_t ns_per_cycle, apic_ticks_per_ns; /* both times 2^SCALE_BITS */
static uint64_t cycles_at_zero;
static uint64_t cycles_at_stop;
static unsigned stops;

static struct link timers = LIST_INIT(timers); /* soonest first */
static nanoseconds armed_for = NEVER;

/* Detects `qemu -icount`: only there does reading a port take as few cycles as a nop. */
static bool cycles_count_instructions(void)
{
    uint32_t with_port;
    uint32_t without;
    __asm__ volatile("rdtsc; mov %%eax, %0; inb $0x21, %%al; rdtsc; sub %%eax, %0"
                     : "=&c"(with_port)
                     :
                     : "eax", "edx");
    __asm__ volatile("rdtsc; mov %%eax, %0; nop; rdtsc; sub %%eax, %0"
                     : "=&c"(without)
                     :
                     : "eax", "edx");
    return with_port == without && without != 0 && -without <= 4096;
}

struct reading {
    uint64_t cycles;
    uint32_t uncertainty;
    uint32_t pit_ns, apic_ticks;
};

/* All three counters at one moment. The host may interrupt, so take the quickest of a few tries. */
static struct reading read_counters(void)
{
    struct reading best = {.uncertainty = UINT32_MAX};
    for (int tries = 0; tries < 8; tries++) {
        struct reading reading = {.cycles = rdtsc()};
        reading.pit_ns = pit_elapsed_ns();
        reading.apic_ticks = apic_timer_elapsed();
        reading.uncertainty = (uint32_t)(rdtsc() - reading.cycles);
        if (reading.uncertainty < best.uncertainty)
            best = reading;
    }
    return best;
}

/* Measures the cycle counter and the APIC's timer against the PIT, whose rate is known. */
static void calibrate(void)
{
    struct reading first;
    struct reading last;
    do {
        pit_start();
        apic_timer_arm(UINT32_MAX);
        first = read_counters();
        while (pit_elapsed_ns() - first.pit_ns < 3 * MILLISECOND)
            ;
        last = read_counters();
    } while (pit_ran_out());
    apic_timer_arm(0);
    pit_silence();

    uint64_t elapsed = last.pit_ns - first.pit_ns;
    ns_per_cycle = (uint32_t)((elapsed << SCALE_BITS) / (last.cycles - first.cycles));
    apic_ticks_per_ns =
        (uint32_t)(((uint64_t)(last.apic_ticks - first.apic_ticks) << SCALE_BITS) / elapsed);
}

void time_init(void)
{
    calibrate();
    time_repeatable = true;
    for (int tries = 0; tries < 16; tries++)
        time_repeatable &= cycles_count_instructions();
    time_reset();
}

void time_reset(void)
{
    apic_timer_arm(0);
    armed_for = NEVER;
    cycles_at_zero = rdtsc();
}

nanoseconds time_now(void)
{
    uint64_t cycles = (stops ? cycles_at_stop : rdtsc()) - cycles_at_zero;
    uint64_t high = (cycles >> 32) * ns_per_cycle;
    uint64_t low = (uint64_t)(uint32_t)cycles * ns_per_cycle;
    return (high << (32 - SCALE_BITS)) + (low >> SCALE_BITS);
}

/* Also disarms the timer, or an idle QEMU would skip ahead to it and not wait for the disk. */
void time_stop(void)
{
    if (!time_repeatable || stops++)
        return;
    cycles_at_stop = rdtsc();
    if (armed_for != NEVER)
        apic_timer_arm(0);
    armed_for = NEVER;
}

void time_resume(void)
{
    if (time_repeatable && !--stops)
        cycles_at_zero += rdtsc() - cycles_at_stop;
}

void time_refund(nanoseconds passed)
{
    if (time_repeatable)
        cycles_at_zero += (passed << SCALE_BITS) / ns_per_cycle;
}

void timer_cancel(struct timer *timer)
{
    if (timer->pending)
        list_remove(&timer->link);
    timer->pending = false;
}

bool timers_pending(void)
{
    return !list_empty(&timers);
}

void timer_start(struct timer *timer, nanoseconds due)
{
    timer_cancel(timer);
    struct link *later = timers.next;
    while (later != &timers && container_of(later, struct timer, link)->due <= due)
        later = later->next;
    list_insert_before(later, &timer->link);
    timer->due = due;
    timer->pending = true;
}

/* The interrupt only gets the CPU out of user mode or an idle halt; timers_run() does the work. */
static void arm(nanoseconds now, nanoseconds due)
{
    nanoseconds wait = shorter(due - now, SECOND);
    apic_timer_arm((uint32_t)(wait * apic_ticks_per_ns >> SCALE_BITS) + 1);
    armed_for = now + wait;
}

void timers_run(void)
{
    for (struct timer *next; (next = list_first(&timers, struct timer, link));) {
        nanoseconds now = time_now();
        if (next->due > now) {
            if (next->due < armed_for || apic_timer_fired())
                arm(now, next->due);
            return;
        }
        timer_cancel(next);
        next->expire(next);
    }
}

void timers_rearm(void)
{
    struct timer *next = list_first(&timers, struct timer, link);
    nanoseconds now = time_now();
    if (next)
        arm(now, longer(next->due, now));
}

bool time_leap(void)
{
    struct timer *next = list_first(&timers, struct timer, link);
    if (!time_repeatable || !next)
        return false;
    time_stop();
    nanoseconds leap = shorter(longer(next->due, time_now()) - time_now(), SECOND);
    cycles_at_zero -= (leap << SCALE_BITS) / ns_per_cycle + 1;
    time_resume();
    return true;
}
