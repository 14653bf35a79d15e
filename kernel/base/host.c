#include "kernel/base/host.h"

#include "kernel/lib/format.h"
#include "kernel/x86/instructions.h"

enum { DEBUG_PORT = 0xe9 };

static bool at_first_item;

void host_byte(uint8_t byte)
{
    outb(DEBUG_PORT, byte);
}

uint32_t host_read(void)
{
    return inl(DEBUG_PORT);
}

static void put(void *unused, char c)
{
    (void)unused;
    if (c != ',' || !at_first_item)
        host_byte((uint8_t)c);
    at_first_item = c == '[' || c == '{';
}

/* Bytes above ASCII are sent as Latin-1; the launcher turns them back into UTF-8. */
static void put_escaped(void *unused, char c)
{
    (void)unused;
    if (c < ' ' || c > '~' || c == '"' || c == '\\')
        host_printf("\\u%04x", (uint8_t)c);
    else
        host_byte((uint8_t)c);
    at_first_item = false;
}

void host_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_escaped(put, put_escaped, NULL, format, arguments);
    va_end(arguments);
}

void host_strings(const char *key, const char *const *texts, size_t count)
{
    host_printf(",\"%s\":[", key);
    for (size_t i = 0; i < count; i++)
        host_printf(",\"%s\"", texts[i]);
    host_printf("]");
}
