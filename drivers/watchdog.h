/*
 * A limit on how long a device may take, kept by the battery-backed clock. That clock follows the
 * host's time, so it still runs while guest time is stopped for a disk transfer.
 */
#pragma once

/* An interrupt calls `expired` if the watchdog is ever left running for five seconds. */
void watchdog_init(void (*expired)(void));
void watchdog_start(void);
void watchdog_stop(void);
