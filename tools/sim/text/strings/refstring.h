/*
 * Reference strings, as lectures write them: `a b:w { 2 3 }5 1..6 | [7, 0W]`.
 *
 * The latest page is held back until the next comes, since a W after it may yet make it a write.
 */
#pragma once

#include "tools/sim/text/guess/style.h"
#include "tools/sim/text/strings/range.h"

/* Starts zeroed. */
struct refstring {
    struct style style;
    struct repeats repeats;

    const char *line; /* the one being read */
    bool holding;
    struct mention held;
    struct range range; /* `from` is the page that is held, and `before` the one before it */
    enum { NO_RANGE, TIGHT_RANGE, ELLIPSIS } range_due; /* the next page ends one */
    bool letter_due;                                    /* an R or W has come before its page */
    enum access access_due;
    bool noted_dash, noted_arrow;
    size_t bits_width; /* of FORM_BITS's first word */
};

/* Reads from `*at` to the end of its line, or of a later one, which it counts. May refuse. */
bool refstring_read_lines(struct refstring *string, struct reader *reader, const char **at,
                          const char *block_end);

/* Refuses if the string stops in the middle of something. */
bool refstring_end(struct refstring *string, struct reader *reader);

void refstring_free(struct refstring *string);
