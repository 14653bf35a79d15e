#include "drivers/pit.h"

#include "kernel/x86/instructions.h"

/* Channel 0 interrupts. Channel 2 was meant for the speaker, whose port shows its output. */
enum { TICKER = 0, STOPWATCH = 2 };
enum { COUNTERS = 0x40, COMMAND = 0x43, SPEAKER = 0x61, HERTZ = 1193182, FULL = 0xffff };
enum { CHANNEL_SHIFT = 6, COUNT_DOWN_ONCE = 0x30, LATCH_COUNT = 0x00 };
enum { STOPWATCH_RUNS = 0x01, STOPWATCH_AT_ZERO = 0x20 };

static void count_down(uint8_t channel, uint16_t count)
{
    outb(COMMAND, (uint8_t)(channel << CHANNEL_SHIFT | COUNT_DOWN_ONCE));
    outb(COUNTERS + channel, count & 0xff);
    outb(COUNTERS + channel, count >> 8);
}

static uint32_t count_left(void)
{
    outb(COMMAND, STOPWATCH << CHANNEL_SHIFT | LATCH_COUNT);
    uint32_t low = inb(COUNTERS + STOPWATCH);
    return low | (uint32_t)inb(COUNTERS + STOPWATCH) << 8;
}

/* The chip loads a new count only at its next tick, so this waits until the count changes. */
void pit_start(void)
{
    outb(SPEAKER, STOPWATCH_RUNS);
    count_down(STOPWATCH, FULL);
    for (uint32_t first = count_left(); count_left() == first;)
        ;
}

uint32_t pit_elapsed_ns(void)
{
    return (uint32_t)((FULL - count_left()) * 1000000000ULL / HERTZ);
}

bool pit_ran_out(void)
{
    return inb(SPEAKER) & STOPWATCH_AT_ZERO;
}

void pit_silence(void)
{
    count_down(TICKER, 1);
    count_down(STOPWATCH, 4); /* to wait until that is over */
    while (!pit_ran_out())
        ;
}
