/*
 * Cutting a line into fields, and reading a field as a number. Every line ends in '\n'.
 *
 * Spaces, tabs, commas, semicolons and double quotes all separate, and # starts a comment. What is
 * done for each reference is inline, because most of a simulation's time is spent here.
 */
#pragma once

#include "kernel/lib/util.h"

struct field {
    const char *text;
    size_t length;
};

/* The first fields of a line. */
enum { ROW_MAX = 16 };
struct row {
    size_t count;
    struct field fields[ROW_MAX];
};

enum { IN_FIELD, SEPARATOR, LINE_END, BRACE };
extern const uint8_t character_classes[256];
extern const uint8_t hex_digits_plus_one[256]; /* 0 for any other character */

static inline uint8_t class_of(char c)
{
    return character_classes[(uint8_t)c];
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char lower_case(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool is_letter(char c)
{
    return lower_case(c) >= 'a' && lower_case(c) <= 'z';
}

static inline const char *skip_separators(const char *at)
{
    while (class_of(*at) == SEPARATOR)
        at++;
    return at;
}

/* The start of the next line. */
static inline const char *line_after(const char *at)
{
    while (*at != '\n')
        at++;
    return at + 1;
}

/* Moves `*at` past a field; false if the line has no more. `{` and `}5` are each a field. */
static inline bool field_next(const char **at, struct field *field)
{
    const char *start = *at = skip_separators(*at);
    if (class_of(*start) == LINE_END)
        return false;
    const char *end = start + 1;
    while (*start != '{' && class_of(*end) == IN_FIELD)
        end++;
    *field = (struct field){start, (size_t)(end - start)};
    *at = end;
    return true;
}

static inline void row_read(const char **at, struct row *row)
{
    size_t count = 0;
    while (count < ROW_MAX && field_next(at, &row->fields[count]))
        count++;
    row->count = count;
}

static inline struct field field_from(struct field field, size_t offset)
{
    return (struct field){field.text + offset, field.length - offset};
}

static inline bool field_has_0x(struct field field)
{
    return field.length > 2 && field.text[0] == '0' && lower_case(field.text[1]) == 'x';
}

/* False unless the whole field is a number that fits. */
static inline bool field_decimal(struct field field, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < field.length; i++)
        if (!is_digit(field.text[i]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, field.text[i] - '0', &sum))
            return false;
    *value = sum;
    return field.length > 0;
}

/* Likewise, with or without 0x. */
static inline bool field_hex(struct field field, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = field_has_0x(field) ? 2 : 0; i < field.length; i++) {
        unsigned digit = hex_digits_plus_one[(uint8_t)field.text[i]];
        if (!digit || sum >> 60)
            return false;
        sum = sum << 4 | (digit - 1);
    }
    *value = sum;
    return field.length > 0;
}

/* Decimal, or hexadecimal after 0x. */
static inline bool field_number(struct field field, uint64_t *value)
{
    return field_decimal(field, value) || (field_has_0x(field) && field_hex(field, value));
}

/* Nothing but 0 and 1, and at most 64 of them. */
bool field_bits(struct field field, uint64_t *value);

/* 0b and at least four bits; fewer are likelier to be hex. With `sure`, any bits, and no 0b needed.
 */
bool field_binary(struct field field, bool sure, uint64_t *value);

/* 0x1f and 1fh are hex, 0b0110 is binary unless `radix` is 16, and any other is in `radix`. */
static inline bool field_in_radix(struct field field, unsigned radix, uint64_t *value)
{
    if (radix == 16 ? field_hex(field, value)
        : radix == 2
            ? field_binary(field, true, value) || (field_has_0x(field) && field_hex(field, value))
            : field_number(field, value) || field_binary(field, false, value))
        return true;
    return field.length > 1 && lower_case(field.text[field.length - 1]) == 'h' &&
           field_hex((struct field){field.text, field.length - 1}, value);
}

/* Without the blanks and double quotes around it. */
struct field field_trim(struct field field);

bool field_equals(struct field a, struct field b);

/* Whether the field, in either case, is one of the lower-case words of "a|b|c". */
bool field_among(struct field field, const char *words);

/* Letters of any alphabet, digits and _; after a first letter, also - and . between them. */
bool field_is_name(struct field field);

/* A line with no reference in any form: blank, a comment, valgrind's own, or a lone `*`. */
static inline bool line_is_remark(const char *line)
{
    const char *at = skip_separators(line);
    return class_of(*at) == LINE_END || (at[0] == '=' && at[1] == '=') ||
           (at[0] == '-' && at[1] == '-' && is_digit(at[2])) ||
           (at[0] == '*' && class_of(*skip_separators(at + 1)) == LINE_END);
}

/* A first cell such as #N/A, which stands for a lost value and is no comment; or an empty field. */
struct field line_spreadsheet_error(const char *line);

/* `-1`, or a row such as `-1 -1` or `-1 R`, with which a course's file ends. */
bool line_is_end_mark(const char *line);

/* Text from the file, shortened and made safe to print. */
struct excerpt {
    char text[64];
};
struct excerpt field_excerpt(struct field field);
struct excerpt line_excerpt(const char *line);
