/*
 * Telling a trace's form, and its titles, from its first lines.
 *
 * Almost any text is a valid reference string, so a wrong guess would give a wrong answer and no
 * error. Where two readings are both likely, the file is refused and the user picks with a flag.
 * Where one is much the likelier, a note says what was assumed.
 */
#pragma once

#include "tools/sim/text/guess/style.h"

/*
 * Settles the form, how numbers are written, a string's `style`, and reader->first_line. `block` is
 * the next to be read; if it has only remarks, first_line stays 0. May refuse.
 */
bool detect_form(struct reader *reader, struct block block, struct style *style);
