/*
 * What is often copied along with a string, and is no part of it: the words of the question, the
 * numbers of a list, a count on the first line, a row of times, or the commas of 4,096.
 */
#pragma once

#include "tools/sim/text/guess/sample.h"
#include "tools/sim/text/reader.h"

/* Refuses if there are some. */
bool strays_check(struct reader *reader, const struct sample *sample);

/* Notes those that may yet be pages. */
void strays_note(struct reader *reader, const struct sample *sample);
