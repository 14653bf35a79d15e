/*
 * printf's formatting, for the kernel and the bundled programs: %d %u %x %s %c %p and %%, with
 * `-`, `0`, a width, `.*` for strings, and `l` or `ll`. A NULL string is empty.
 */
#pragma once

#include <stdarg.h>

#include "kernel/lib/util.h"

/* The two arguments for "%u page%s". */
#define PLURAL(count) (count), (count) == 1 ? "" : "s"

typedef void format_sink(void *context, char c);

/* The format's own characters go to `put`, and what the arguments turn into goes to `escape`. */
void format_escaped(format_sink *put, format_sink *escape, void *context, const char *format,
                    va_list arguments);

static inline void format_to(format_sink *put, void *context, const char *format, va_list arguments)
{
    format_escaped(put, put, context, format, arguments);
}

/* A line of text under construction. It starts zeroed, and drops what does not fit. */
struct message {
    size_t length;
    char text[500];
};

PRINTF_LIKE(2) void message_add(struct message *message, const char *format, ...);
void message_add_list(struct message *message, const char *format, va_list arguments);

/* Adds the reason for a failure to `why` and returns false, for `return refuse(why, ...);`. */
PRINTF_LIKE(2) bool refuse(struct message *why, const char *format, ...);
