/*
 * The web page's controls. Their orders come by the debug port (mm/watch/viewer.h), and process 0
 * carries them out, so they work whatever the terminal is doing:
 *
 *     set KEY=VALUE...    as at the shell
 *     start COMMAND       runs a program that nobody waits for
 *     kill PID            ends that process; with no PID, all of them
 */
#pragma once

#include "kernel/lib/util.h"

/* Carries out the order that is waiting, and answers it. Returns false if none is. May sleep. */
bool orders_carry_out(void);
