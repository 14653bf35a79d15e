/* The tests that detect.c weighs. */
#include "tools/sim/text/guess/clues.h"

#include <string.h>

static size_t count_digits(struct field field)
{
    size_t digits = 0;
    for (size_t i = 0; i < field.length; i++)
        digits += is_digit(field.text[i]);
    return digits;
}

bool looks_hexadecimal(struct field field)
{
    uint64_t value;
    size_t digits = count_digits(field);
    return field_hex(field, &value) && digits > 0 && digits < field.length;
}

bool looks_like_address(struct field field)
{
    uint64_t value;
    if (!field_hex(field, &value))
        return false;
    return field_has_0x(field) || field.length >= 8 ||
           (field.length >= 5 && field.text[0] == '0') ||
           (field.length >= 4 && looks_hexadecimal(field));
}

bool looks_like_word(struct field field)
{
    size_t letters = 0;
    for (size_t i = 0; i < field.length && letters < 3; i++)
        letters = is_letter(field.text[i]) || (uint8_t)field.text[i] > 127 ? letters + 1 : 0;
    return letters == 3 && !looks_like_address(field);
}

bool looks_like_access(struct field field)
{
    enum access access;
    return form_parse_access(field, &access);
}

int place_of_paired_letters(struct field word)
{
    size_t letters[2] = {0};
    for (size_t i = 0; i < word.length; i++) {
        if (!is_letter(word.text[i]) && !is_digit(word.text[i]))
            return -1;
        letters[i % 2] += looks_like_access((struct field){word.text + i, 1});
    }
    for (int place = 0; place < 2 && word.length >= 4; place++)
        if (2 * letters[place] == word.length && !letters[!place])
            return place;
    return -1;
}

bool looks_like_operation(struct field field)
{
    return looks_like_access(field) || field_among(field, "i|l|s|m");
}

bool looks_like_reference(struct field field)
{
    uint64_t number;
    return field.length == 1 || field_number(field, &number);
}

bool only_in_strings(struct field field)
{
    return class_of(field.text[0]) == BRACE ||
           (field.length > 2 && field_among(field_from(field, field.length - 2), ":w|:r"));
}

size_t row_count(const struct row *row, bool (*test)(struct field field))
{
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++)
        count += test(row->fields[i]);
    return count;
}

bool row_is_prose(const struct row *row)
{
    size_t words = row_count(row, looks_like_word);
    return words > 0 && row_count(row, looks_like_reference) <= words + 1 &&
           !row_count(row, only_in_strings);
}

bool heading_among(struct field heading, const char *names)
{
    char letters[32];
    struct field name = {letters, 0};
    for (size_t i = 0; i < heading.length && name.length < sizeof letters; i++)
        if (!strchr(" \t_-./?#()", heading.text[i]))
            letters[name.length++] = heading.text[i];
    return field_among(name, names);
}

enum role heading_role(struct field heading)
{
    static const char *const names[ROLES] = {
        [ROLE_PAGE] = "page|pages|pagenumber|pagenum|pageno|pageid|vpn|virtualpage|block|lba",
        [ROLE_ADDRESS] = "address|addresses|addr|vaddr|va|virtualaddress|logicaladdress",
        [ROLE_OP] = "op|operation|access|accesstype|type|mode|kind|rw|wr|readwrite|readorwrite",
        [ROLE_PID] = "pid|process|processid|processname|processnumber|proc|procid|job|task|asid",
        [ROLE_COUNT] = "count",
    };
    for (enum role role = ROLE_PAGE; role < ROLES; role++)
        if (heading_among(heading, names[role]))
            return role;
    return ROLE_SKIP;
}

static bool heads_pages(struct field field)
{
    return heading_role(field) == ROLE_PAGE;
}

static bool heads_accesses(struct field field)
{
    return heading_role(field) == ROLE_OP;
}

static bool heads_column(struct field field)
{
    return heading_role(field) != ROLE_SKIP;
}

static bool is_number(struct field field)
{
    uint64_t number;
    return field_number(field, &number);
}

bool row_has_heading(const struct row *row)
{
    return row_count(row, heads_column) > 0 && !row_count(row, is_number);
}

bool row_is_header(const struct row *row)
{
    return row_count(row, heads_column) == row->count;
}

bool row_heads_pages(const struct row *row)
{
    return row->count == 2 && row_count(row, heads_pages) && row_count(row, heads_accesses);
}

bool row_fits(const struct row *row, enum form form)
{
    struct record record;
    uint64_t address;
    return forms[form].parse(row, &record) &&
           (!forms[form].hex || field_hex(*record.place, &address));
}

enum form row_proves(const struct row *row)
{
    struct record record;
    if (row_fits(row, FORM_FAULTLINE))
        return FORM_FAULTLINE;
    if (row_fits(row, FORM_PIN) && (field_has_0x(row->fields[2]) || row->fields[0].length > 6))
        return FORM_PIN;
    if (forms[FORM_ADDRESS].parse(row, &record) && looks_like_address(*record.place))
        return FORM_ADDRESS;
    if (forms[FORM_LACKEY].parse(row, &record) && looks_like_address(*record.place))
        return field_has_0x(*record.place) ? FORM_LOAD_STORE : FORM_LACKEY;
    return FORM_UNKNOWN;
}

/* 0x1040 and 00401004 are numbers, but if they are addresses, not each is a page of its own. */
bool may_be_bare_address(struct field field)
{
    uint64_t value;
    bool padded = field.length >= 8 && field.text[0] == '0';
    return (field.length >= 8 && looks_hexadecimal(field)) ||
           ((padded || field_has_0x(field)) && field_hex(field, &value) && value >= 0x1000);
}

bool needs_radix_16(struct field field)
{
    uint64_t value;
    return !field_in_radix(field, 10, &value) && field_hex(field, &value) &&
           count_digits(field) < field.length;
}
