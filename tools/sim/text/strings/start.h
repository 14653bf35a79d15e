/* --start 'a/10 >b/01 c': the frames that are full before the first reference. */
#pragma once

#include "tools/sim/text/reader.h"

/* Emits an ACCESS_START for each, once the trace's form is known. May refuse. */
bool start_read(struct reader *reader);
