/* Traces whose columns are named: by --fields, or by a header such as `time,pid,page`. */
#pragma once

#include "tools/sim/text/guess/sample.h"
#include "tools/sim/text/reader.h"

enum { RUN_MAX = 1000000 }; /* pages in one line's `count` */

/* If one of the first lines is a header that names a page or an address, takes its layout. */
bool columns_find_header(struct reader *reader, struct sample *sample);

/* Takes the layout that --fields gave, and counts the titles. */
void columns_take_fields(struct reader *reader, struct sample *sample);

/* Settles, after either of those, how the numbers are written. */
void columns_prepare(struct reader *reader, const struct sample *sample);

/* May refuse. */
bool columns_read_line(struct reader *reader, const char *line);

/* Whether the line, by itself, is mostly the usual names of columns. */
bool columns_are_named(const char *line);
