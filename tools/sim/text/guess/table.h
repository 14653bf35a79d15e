/*
 * Telling a table with no header from a reference string that is wrapped evenly.
 *
 * In a string, one column is much like another. In a table they differ in kind: process ids are
 * few and small, times count up, and operations are letters.
 */
#pragma once

#include "tools/sim/text/guess/sample.h"
#include "tools/sim/text/reader.h"

/* Refuses a table, and says which flags would read it. */
bool table_check(struct reader *reader, const struct sample *sample);
