/*
 * Records for the launcher, sent through the emulator's debug port so that no program's output can
 * be taken for one. A record is a line: a tag, a space and a JSON value. With no such port they go
 * nowhere. docs/internals/architecture.md lists the tags.
 */
#pragma once

#include "kernel/lib/util.h"

PRINTF_LIKE(1) void host_printf(const char *format, ...);

/* Any text, as a JSON string. */
void host_string(const char *text);

void host_byte(uint8_t byte);

/* Reads 32 bits from the host. Only the web page sends any (mm/watch/viewer.h). */
uint32_t host_read(void);
