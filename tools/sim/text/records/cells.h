/*
 * Cutting a table's rows into cells. A spreadsheet's cell may be empty or hold spaces, so where a
 * file has a delimiter only that separates.
 */
#pragma once

#include "tools/sim/text/fields.h"

/* What may stand in for a delimiter. */
enum {
    ANY_SEPARATOR = 0,
    IN_BRACKETS = '(', /* `[(1, 7), (2, 7)]`: each innermost bracket is a row */
    IN_WORDS = ' ',    /* `1:7 2:7`: each word is a row, with colons between its cells */
};

/* Cuts the row that starts at `at`. Returns where the line's next row starts, or NULL. */
const char *cells_cut(const char *at, char delimiter, struct row *row);

/* Likewise, but the # of `Page# dirty` starts no comment. */
void cells_cut_header(const char *line, char delimiter, struct row *row);

/* The first of tab, semicolon, comma and bar that is in the line; or ANY_SEPARATOR. */
char cells_find_delimiter(const char *line);

/* IN_BRACKETS or IN_WORDS, if the line is written so; or ANY_SEPARATOR. */
char cells_find_grouping(const char *line);

/* Markdown's `|---|---|`, or a bracket on a line of its own. */
bool line_is_rule(const char *line);
