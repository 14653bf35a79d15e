/* The interval timers behind alarm() and setitimer(): one for real time, and two for CPU time. */
#pragma once

#include "kernel/process/process.h"

/* For the running process. A `delay` of 0 turns it off. */
void alarm_set(unsigned which, nanoseconds delay, nanoseconds interval);

/* The time until it goes off, or 0 if it is not set. */
nanoseconds alarm_left(unsigned which);

/* Starts its next interval. As on Linux, the real-time one does so when its signal is delivered. */
void alarm_repeat(struct alarm *alarm);
