#include "kernel/lib/format.h"

struct field {
    format_sink *put;
    void *context;
    bool left_aligned;
    char filler;
    size_t width;
    size_t most; /* characters of a string */
    unsigned longs;
};

static void put_text(const struct field *field, const char *text)
{
    size_t length = 0;
    while (text && length < field->most && text[length])
        length++;
    for (size_t i = length; !field->left_aligned && i < field->width; i++)
        field->put(field->context, field->filler);
    for (size_t i = 0; i < length; i++)
        field->put(field->context, text[i]);
    for (size_t i = length; field->left_aligned && i < field->width; i++)
        field->put(field->context, ' ');
}

static void put_number(const struct field *field, uint64_t value, unsigned base, bool negative)
{
    char digits[24];
    char *first = digits + sizeof digits;
    *--first = '\0';
    do {
        *--first = "0123456789abcdef"[value % base];
        value /= base;
    } while (value);
    if (negative)
        *--first = '-';
    put_text(field, first);
}

/* Reads what stands between the % and the conversion letter, and returns the letter's place. */
static const char *read_field(struct field *field, const char *at, va_list *arguments)
{
    field->left_aligned = *at == '-';
    at += field->left_aligned;
    field->filler = *at == '0' ? '0' : ' ';
    for (; *at >= '0' && *at <= '9'; at++)
        field->width = field->width * 10 + (size_t)(*at - '0');
    field->most = SIZE_MAX;
    if (at[0] == '.' && at[1] == '*') {
        field->most = (size_t)va_arg(*arguments, int);
        at += 2;
    }
    for (; *at == 'l'; at++)
        field->longs++;
    return at;
}

static uint64_t next_unsigned(const struct field *field, va_list *arguments)
{
    if (field->longs > 1)
        return va_arg(*arguments, unsigned long long);
    return field->longs ? va_arg(*arguments, unsigned long) : va_arg(*arguments, unsigned);
}

static int64_t next_signed(const struct field *field, va_list *arguments)
{
    if (field->longs > 1)
        return va_arg(*arguments, long long);
    return field->longs ? va_arg(*arguments, long) : va_arg(*arguments, int);
}

static void convert(const struct field *field, char letter, va_list *arguments)
{
    if (letter == 's') {
        put_text(field, va_arg(*arguments, const char *));
    } else if (letter == 'c') {
        field->put(field->context, (char)va_arg(*arguments, int));
    } else if (letter == 'd') {
        int64_t value = next_signed(field, arguments);
        put_number(field, value < 0 ? -(uint64_t)value : (uint64_t)value, 10, value < 0);
    } else if (letter == 'u' || letter == 'x') {
        put_number(field, next_unsigned(field, arguments), letter == 'u' ? 10 : 16, false);
    } else if (letter == 'p') {
        put_text(field, "0x");
        put_number(field, (uintptr_t)va_arg(*arguments, void *), 16, false);
    } else {
        field->put(field->context, letter);
    }
}

void format_escaped(format_sink *put, format_sink *escape, void *context, const char *format,
                    va_list arguments)
{
    va_list rest;
    va_copy(rest, arguments);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            put(context, *at);
            continue;
        }
        struct field field = {.put = escape, .context = context};
        at = read_field(&field, at + 1, &rest);
        if (!*at)
            break;
        convert(&field, *at, &rest);
    }
    va_end(rest);
}

static void message_put(void *context, char c)
{
    struct message *message = context;
    if (message->length + 1 < sizeof message->text) {
        message->text[message->length++] = c;
        message->text[message->length] = '\0';
    }
}

void message_add_list(struct message *message, const char *format, va_list arguments)
{
    format_to(message_put, message, format, arguments);
}

void message_add(struct message *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_add_list(message, format, arguments);
    va_end(arguments);
}

bool refuse(struct message *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_add_list(why, format, arguments);
    va_end(arguments);
    return false;
}
