/*
 * Reads a trace in a second thread, ahead of whoever consumes it. Parsing a reference costs about
 * as much as simulating it, so with two processors the one hides the other.
 */
#pragma once

#include "tools/sim/text/trace.h"

/* As trace_read(). `consume` is still called in the caller's thread, and has had every batch. */
bool trace_read_ahead(struct trace *trace, consumer *consume, void *context);
