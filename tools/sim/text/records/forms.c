/* One function for each form of line. An access belongs to the page that holds its first byte. */
#include "tools/sim/text/records/forms.h"

#include <string.h>

static char only_letter(struct field field)
{
    return (char)(field.length == 1 ? lower_case(field.text[0]) : '\0');
}

bool form_parse_access(struct field field, enum access *access)
{
    char letter = lower_case(field.text[0]);
    *access = letter == 'w' ? ACCESS_WRITE : ACCESS_READ;
    return (letter == 'r' || letter == 'w') &&
           (field.length == 1 || field_among(field, "read|write"));
}

bool form_parse_any_access(struct field field, enum access *access)
{
    bool writes = field_among(field, "w|s|m|1|write|store|modify|wr|st|true|yes|y|dirty");
    *access = writes ? ACCESS_WRITE : ACCESS_READ;
    return writes || field_among(field, "r|l|i|0|2|read|load|fetch|ifetch|rd|ld|false|no|n|clean");
}

/* `7 R` or `0041f7a0 R`, in either order */
static bool parse_pages(const struct row *row, struct record *record)
{
    if (row->count != 2)
        return false;
    bool access_last = form_parse_access(row->fields[1], &record->access);
    record->place = &row->fields[access_last ? 0 : 1];
    return access_last || form_parse_access(row->fields[0], &record->access);
}

/* `0041f7a0` */
static bool parse_address_alone(const struct row *row, struct record *record)
{
    if (row->count != 1)
        return false;
    *record = (struct record){.access = ACCESS_READ, .place = &row->fields[0]};
    return true;
}

/* `l 0x1fffff58 1` and ` S 00600aa0,1`: Instruction, Load, Store or Modify. */
static bool parse_operation(const struct row *row, struct record *record)
{
    if (row->count != 3)
        return false;
    char letter = only_letter(row->fields[0]);
    bool writes = letter == 's' || letter == 'm';
    *record =
        (struct record){.access = writes ? ACCESS_WRITE : ACCESS_READ, .place = &row->fields[1]};
    return (writes || letter == 'i' || letter == 'l') &&
           field_decimal(row->fields[2], &record->number);
}

/* `2 400100`, and perhaps a size: 0 reads, 1 writes and 2 fetches, or else r, w and i. */
static bool parse_dinero(const struct row *row, struct record *record)
{
    if (row->count < 2)
        return false;
    char label = only_letter(row->fields[0]);
    bool writes = label == '1' || label == 'w';
    *record =
        (struct record){.access = writes ? ACCESS_WRITE : ACCESS_READ, .place = &row->fields[1]};
    return (row->count == 2 || (row->count == 3 && field_hex(row->fields[2], &record->number))) &&
           (writes || label == '0' || label == '2' || label == 'r' || label == 'i');
}

/* `0x400500: R 0x55aa00003000`, and perhaps a size and a value. The instruction is no reference. */
static bool parse_pin(const struct row *row, struct record *record)
{
    if (row->count < 3 || row->count > 5)
        return false;
    struct field instruction = {row->fields[0].text, row->fields[0].length - 1};
    record->place = &row->fields[2];
    return instruction.text[instruction.length] == ':' && field_hex(instruction, &record->number) &&
           form_parse_access(row->fields[1], &record->access);
}

/* `R 1:08048` */
static bool parse_faultline(const struct row *row, struct record *record)
{
    if (row->count != 2 || row->fields[1].length <= FAULTLINE_PAGE_DIGITS)
        return false;
    record->place = &row->fields[1];
    struct field place = *record->place;
    size_t colon = place.length - FAULTLINE_PAGE_DIGITS - 1;
    struct field digits = field_from(place, colon + 1);
    uint64_t owner, page;
    if (place.text[colon] != ':' || !field_decimal((struct field){place.text, colon}, &owner) ||
        owner > UINT32_MAX || field_has_0x(digits) || !field_hex(digits, &page))
        return false;
    record->number = owner << FAULTLINE_PAGE_BITS | page;
    record->access = ACCESS_FREE;
    return only_letter(row->fields[0]) == 'f' || form_parse_access(row->fields[0], &record->access);
}

const struct form_info forms[FORM_COUNT] = {
    [FORM_STRING] = {"string", "pages, as in 'a b:w { c d }5'", NULL, false},
    [FORM_PAGES] = {"pages", "a page and R or W, as in '7 R'", parse_pages, false},
    [FORM_ADDRESS] = {"address", "a hex address of up to 64 bits and R or W, as in '0041f7a0 R'",
                      parse_pages, true},
    [FORM_ADDRESS_LIST] = {"address-list", "a hex address of up to 64 bits, as in '0041f7a0'",
                           parse_address_alone, true},
    [FORM_LOAD_STORE] = {"load-store", "l or s, a hex address and a number, as in 'l 0x1fffff58 1'",
                         parse_operation, true},
    [FORM_LACKEY] = {"lackey", "I, L, S or M, a hex address and a size, as in ' S 00600aa0,1'",
                     parse_operation, true},
    [FORM_FAULTLINE] = {"faultline", "R, W or F, an owner and five hex digits, as in 'R 1:08048'",
                        parse_faultline, false},
    [FORM_CHARS] = {"chars", "a page for each character, as in '70120304'", NULL, false},
    [FORM_DINERO] = {"dinero", "0, 1 or 2 and a hex address, as in '2 400100'", parse_dinero, true},
    [FORM_PIN] = {"pin", "an instruction, R or W, and an address, as in '0x400500: R 0x7ffd3000'",
                  parse_pin, true},
    [FORM_BITS] = {"bits", "a use bit for each page at each tick, as in '0110 1010'", NULL, false},
    [FORM_COLUMNS] = {"columns", "the columns that --fields names", NULL, false},
};

enum form form_find(const char *name)
{
    for (int form = FORM_STRING; form < FORM_COLUMNS; form++)
        if (!strcmp(name, forms[form].name))
            return (enum form)form;
    return FORM_UNKNOWN;
}
