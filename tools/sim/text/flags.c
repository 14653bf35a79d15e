/* Each flag's value, from text. */
#include "tools/sim/text/flags.h"

#include <stdlib.h>
#include <string.h>

#define PAGE_SIZE_MAX ((uint64_t)1 << 40)

static const char *const role_names[ROLES] = {"-", "page", "address", "op", "pid", "count"};

static struct field whole(const char *text)
{
    return (struct field){text, strlen(text)};
}

int layout_find(const struct layout *layout, enum role role)
{
    for (size_t i = 0; i < layout->count; i++)
        if (layout->roles[i] == role)
            return (int)i;
    return -1;
}

int layout_place(const struct layout *layout)
{
    int page = layout_find(layout, ROLE_PAGE);
    return page >= 0 ? page : layout_find(layout, ROLE_ADDRESS);
}

struct message layout_show(const struct layout *layout)
{
    struct message shown = {0};
    for (size_t i = 0; i < layout->count; i++)
        message_add(&shown, "%s%s", i ? "," : "", role_names[layout->roles[i]]);
    return shown;
}

static bool add_role(struct layout *layout, struct field name, struct message *why)
{
    enum role role = ROLE_SKIP;
    while (role < ROLES && !field_among(name, role_names[role]))
        role++;
    if (role == ROLES)
        return refuse(why,
                      "--fields has no '%s'; a column is page, address, op, pid, count, or - to "
                      "skip it",
                      field_excerpt(name).text);
    if (role != ROLE_SKIP && layout_find(layout, role) >= 0)
        return refuse(why, "--fields names %s twice", role_names[role]);
    if (layout->count == ROW_MAX - 1)
        return refuse(why, "--fields names at most %d columns; a last - skips all that follow",
                      ROW_MAX - 1);
    layout->roles[layout->count++] = (uint8_t)role;
    return true;
}

static bool set_fields(struct reading *reading, const char *text, struct message *why)
{
    struct layout *layout = &reading->fields;
    layout->count = 0;
    do {
        struct field name = {text, strcspn(text, ",")};
        if (!add_role(layout, field_trim(name), why))
            return false;
        text += name.length;
    } while (*text++);
    if ((layout_find(layout, ROLE_PAGE) >= 0) == (layout_find(layout, ROLE_ADDRESS) >= 0))
        return refuse(why, "--fields needs one column that is page or address, as in pid,page");
    return true;
}

static bool set_form(struct reading *reading, const char *text, struct message *why)
{
    reading->form = form_find(text);
    if (reading->form != FORM_UNKNOWN)
        return true;
    message_add(why, "--format %s is not known; it takes one of:", field_excerpt(whole(text)).text);
    for (int form = FORM_STRING; form < FORM_COLUMNS; form++)
        message_add(why, " %s", forms[form].name);
    return refuse(why, ". For any other columns there is --fields");
}

static bool set_page_size(struct reading *reading, const char *text, struct message *why)
{
    static const char *const units[] = {"|b|bytes", "k|kb|kib", "m|mb|mib", "g|gb|gib"};
    struct field number = {text,
                           field_has_0x(whole(text)) ? strlen(text) : strspn(text, "0123456789")};
    for (unsigned unit = 0; unit < COUNT_OF(units); unit++) {
        uint64_t size;
        if (field_among(field_trim(whole(text + number.length)), units[unit]) &&
            field_number(number, &size) && size > 0 && size <= PAGE_SIZE_MAX >> 10 * unit) {
            reading->page_size = size << 10 * unit;
            return true;
        }
    }
    return refuse(why,
                  "--page-size %s is not valid; it takes 1 to 1024G bytes, as in 100, 256 or 8K",
                  field_excerpt(whole(text)).text);
}

static bool set_radix(struct reading *reading, const char *text, struct message *why)
{
    reading->radix = field_among(whole(text), "2|10|16") ? (unsigned)strtoul(text, NULL, 10) : 0;
    return reading->radix || refuse(why, "--radix %s is not valid; it takes 2, 10 or 16",
                                    field_excerpt(whole(text)).text);
}

bool reading_takes(const char *flag)
{
    return field_among(whole(flag),
                       "--format|--fields|--page-size|--radix|--skip|--skip-lines|--start|--state");
}

bool reading_set(struct reading *reading, const char *flag, const char *value, struct message *why)
{
    if (!strcmp(flag, "--format"))
        return set_form(reading, value, why);
    if (!strcmp(flag, "--fields"))
        return set_fields(reading, value, why);
    if (!strcmp(flag, "--page-size"))
        return set_page_size(reading, value, why);
    if (!strcmp(flag, "--radix"))
        return set_radix(reading, value, why);
    if (!strcmp(flag, "--skip-lines"))
        return field_decimal(whole(value), &reading->skip_lines) ||
               refuse(why, "--skip-lines %s is not valid; it takes a number of lines",
                      field_excerpt(whole(value)).text);
    if (!strcmp(flag, "--skip"))
        reading->skip = value;
    else if (!strcmp(flag, "--state"))
        reading->state = value;
    else
        reading->start = value;
    return true;
}

bool reading_check(const struct reading *reading, struct message *why)
{
    if (reading->start && reading->state)
        return refuse(why, "--start and --state each say what the frames hold: give only one");
    if (reading->fields.count && reading->form != FORM_UNKNOWN)
        return refuse(why, "--format and --fields each say what a line holds: give only one");
    if ((reading->form == FORM_CHARS || reading->form == FORM_BITS) &&
        (reading->page_size || reading->radix))
        return refuse(why, "--format %s has pages, so --page-size and --radix have no meaning",
                      forms[reading->form].name);
    return true;
}
