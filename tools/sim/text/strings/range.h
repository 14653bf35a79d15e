/* The pages that `1..6`, `e..a`, `P1..P4` and `2, 4, ..., 10` leave out. */
#pragma once

#include "tools/sim/text/strings/repeats.h"

/* A page as one of a series: a number, a letter, or a number after a stem. */
struct term {
    enum { NO_SERIES, NUMBERS, LETTERS, NUMBERED_NAMES } series;
    uint64_t value;
    char stem[16];
    bool ends_range;
    int digits; /* of a numbered name with a leading zero; or 0 */
};

struct range {
    struct term before, from, to; /* `before` may give the step */
    enum access access;
};

struct term term_of(const struct reader *reader, struct field word);

/* Adds the pages between the ends, without either. Notes a step that it guesses; may refuse. */
bool range_fill(const struct range *range, struct repeats *repeats, struct reader *reader);
