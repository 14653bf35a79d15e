/* --start 'a/10 >b/01 c': the frames that are full before the first reference. */
#pragma once

#include "tools/sim/text/reader.h"

/* Emits an ACCESS_START for each, once the trace's form is known. May refuse. */
bool start_read(struct reader *reader);

/* Emits one step of the start. Returns NULL, or what is wrong with the page, as in "is not a page".
 */
const char *start_add(struct reader *reader, struct field page, struct preload step);
