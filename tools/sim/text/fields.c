/* The tables behind fields.h, and the tests on a field that need not be fast. */
#include "tools/sim/text/fields.h"

#include <stdio.h>
#include <string.h>

#include "tools/sim/text/unicode.h"

const uint8_t character_classes[256] = {
    [' '] = SEPARATOR, ['\t'] = SEPARATOR, ['\r'] = SEPARATOR, ['\f'] = SEPARATOR,
    [','] = SEPARATOR, [';'] = SEPARATOR,  ['"'] = SEPARATOR,  ['\n'] = LINE_END,
    ['#'] = LINE_END,  ['{'] = BRACE,      ['}'] = BRACE,
};

const uint8_t hex_digits_plus_one[256] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,
    ['8'] = 9,  ['9'] = 10, ['a'] = 11, ['b'] = 12, ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16,
    ['A'] = 11, ['B'] = 12, ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16,
};

bool field_among(struct field field, const char *words)
{
    for (;;) {
        size_t length = strcspn(words, "|");
        size_t same = 0;
        while (length == field.length && same < length &&
               lower_case(field.text[same]) == words[same])
            same++;
        if (same == length && length == field.length)
            return true;
        if (!words[length])
            return false;
        words += length + 1;
    }
}

bool field_bits(struct field field, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < field.length; i++) {
        if (field.text[i] != '0' && field.text[i] != '1')
            return false;
        sum = sum << 1 | (field.text[i] == '1');
    }
    *value = sum;
    return field.length > 0 && field.length <= 64;
}

bool field_binary(struct field field, bool sure, uint64_t *value)
{
    if (field.length >= (sure ? 2 + 1 : 2 + 4) && !memcmp(field.text, "0b", 2))
        return field_bits(field_from(field, 2), value);
    return sure && field_bits(field, value);
}

struct field line_spreadsheet_error(const char *line)
{
    struct field cell = {skip_separators(line), 0};
    if (*cell.text == '#')
        for (cell.length = 1; class_of(cell.text[cell.length]) == IN_FIELD;)
            cell.length++;
    if (!field_among(cell, "#n/a|#div/0!|#value!|#ref!|#name?|#num!"))
        cell.length = 0;
    return cell;
}

bool line_is_end_mark(const char *line)
{
    size_t marks = 0;
    for (struct field field; field_next(&line, &field);) {
        if (!field_among(field, "-1|r|w"))
            return false;
        marks += field.length > 1;
    }
    return marks > 0;
}

struct field field_trim(struct field field)
{
    while (field.length > 0 && strchr(" \t\r\"", field.text[0]))
        field = field_from(field, 1);
    while (field.length > 0 && strchr(" \t\r\"", field.text[field.length - 1]))
        field.length--;
    return field;
}

bool field_equals(struct field a, struct field b)
{
    return a.length == b.length && !memcmp(a.text, b.text, a.length);
}

/* The length of the character beyond ASCII that starts the field, if it passes `test`; or 0. */
static size_t wide_length(struct field field, bool (*test)(uint32_t code))
{
    uint32_t code;
    size_t length = unicode_decode(field.text, field.length, &code);
    return length && test(code) ? length : 0;
}

bool field_is_name(struct field field)
{
    for (size_t i = 0, step; i < field.length; i += step) {
        char c = field.text[i];
        bool joins = (c == '-' || c == '.') && is_letter(field.text[0]) && i + 1 < field.length;
        bool plain = is_letter(c) || is_digit(c) || c == '_' || joins;
        step = plain ? 1 : wide_length(field_from(field, i), unicode_is_letter);
        if (!step)
            return false;
    }
    return field.length > 0;
}

struct excerpt field_excerpt(struct field field)
{
    struct excerpt excerpt = {""};
    char *out = excerpt.text;
    const char *last = excerpt.text + sizeof excerpt.text - sizeof "\\xff...";
    for (size_t step; field.length > 0 && out <= last; field = field_from(field, step)) {
        uint8_t byte = (uint8_t)field.text[0];
        step = byte == '\t' || (byte >= ' ' && byte <= '~')
                   ? 1
                   : wide_length(field, unicode_is_printable);
        if (step) {
            memcpy(out, field.text, step);
            out += step;
        } else {
            out += snprintf(out, sizeof "\\xff", "\\x%02x", byte);
            step = 1;
        }
    }
    if (field.length > 0)
        memcpy(out, "...", sizeof "...");
    return excerpt;
}

struct excerpt line_excerpt(const char *line)
{
    size_t length = (size_t)(line_after(line) - line) - 1;
    if (length > 0 && line[length - 1] == '\r')
        length--;
    return field_excerpt((struct field){line, length});
}
