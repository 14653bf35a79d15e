/* The 8254 interval timer, used once, as a stopwatch whose rate is known. */
#pragma once

#include "kernel/lib/util.h"

void pit_start(void);
uint32_t pit_elapsed_ns(void);

/* Whether the stopwatch has passed its limit of 55 ms, after which its readings are wrong. */
bool pit_ran_out(void);

/* Stops the firmware's periodic tick, which would keep an idle emulator's clock running. */
void pit_silence(void);
