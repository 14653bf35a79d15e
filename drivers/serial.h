/* The first serial port, a 16550. */
#pragma once

#include <stdbool.h>

void serial_init(void);
void serial_put(char c);

/* From now on, input causes an interrupt, which calls `arrived` unless that is NULL. */
void serial_listen(void (*arrived)(void));
void serial_stop_listening(void);

/* Returns false if nothing is waiting. The sender waits while input is left unread. */
bool serial_get(char *c);
