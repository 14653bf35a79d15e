/* Output, to the serial port and the screen alike. It takes no guest time. */
#pragma once

#include "kernel/lib/format.h"

void console_init(void);
void console_write(const char *text, size_t length);
PRINTF_LIKE(1) void console_printf(const char *format, ...);

/* Prints a message on a line of its own, even if a program has left a line unfinished. */
PRINTF_LIKE(1) void console_line(const char *format, ...);
