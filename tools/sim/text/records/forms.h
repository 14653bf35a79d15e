/* The forms that a trace can take, and how a line is read in those with one event to a line. */
#pragma once

#include "tools/sim/event.h"
#include "tools/sim/text/fields.h"

enum form {
    FORM_UNKNOWN,
    FORM_STRING,
    FORM_PAGES,
    FORM_ADDRESS,
    FORM_ADDRESS_LIST,
    FORM_LOAD_STORE,
    FORM_LACKEY,
    FORM_FAULTLINE,
    FORM_CHARS,
    FORM_DINERO,
    FORM_PIN,
    FORM_BITS,
    FORM_COLUMNS, /* named by --fields or by a header, and not by --format */
    FORM_COUNT
};

enum { FAULTLINE_TRACE_VERSION = 1, FAULTLINE_PAGE_DIGITS = 5, FAULTLINE_PAGE_BITS = 20 };

struct record {
    enum access access;
    const struct field *place; /* the page or address, as written */
    uint64_t number;           /* FORM_FAULTLINE's page, or the last field of FORM_LOAD_STORE */
};

struct form_info {
    const char *name;
    const char *expected; /* what a line holds, for messages */
    /* Returns false if the row is not of this form. NULL for a form that has no fixed rows. */
    bool (*parse)(const struct row *row, struct record *record);
    bool hex; /* the place is an address, and in hex unless --radix says otherwise */
};

extern const struct form_info forms[FORM_COUNT];

/* FORM_UNKNOWN if there is none of that name. */
enum form form_find(const char *name);

/* R, W, read or write, in either case. */
bool form_parse_access(struct field field, enum access *access);

/* Those, and any other form's way to say them: l, s, load, store, Dinero's 0, 1 and 2... */
bool form_parse_any_access(struct field field, enum access *access);

static inline bool form_is_string(enum form form)
{
    return form == FORM_STRING || form == FORM_CHARS || form == FORM_BITS;
}
