/*
 * Records for the launcher, sent through the emulator's debug port so that no program's output can
 * be taken for one. A record is a line: a tag, a space and a JSON value. With no such port they go
 * nowhere. docs/internals/architecture.md lists the tags.
 */
#pragma once

#include "kernel/lib/util.h"

/*
 * As printf, but for JSON. Each argument is escaped, so any text may stand between quotes. A comma
 * just after [ or { is left out, so every item of a list can begin with one.
 */
PRINTF_LIKE(1) void host_printf(const char *format, ...);

/* Sends a field whose value is a list of strings. */
void host_strings(const char *key, const char *const *texts, size_t count);

void host_byte(uint8_t byte);

/* Reads 32 bits from the host. Only the web page sends any (mm/watch/viewer.h). */
uint32_t host_read(void);
