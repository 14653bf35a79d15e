/* A trace as all that is needed to play it on the kernel, for `faultline refs` and for the page. */
#pragma once

#include "tools/sim/run/recording.h"
#include "tools/sim/text/trace.h"

/*
 * Prints a line of JSON, then the file /.string (mm/watch/refs_script.h), then the file /.future
 * (mm/watch/trace.c). The JSON has the names of the `pages`, in the order of their numbers, the
 * `processes`, `start_frames`, `page_size` and `string_bytes`. A trace past the limits ends the
 * program.
 */
void script_write(const struct trace *trace, struct recording *recording);

/* Prints the file /.future alone, for a trace that the kernel recorded of a program. */
void script_write_future(const struct trace *trace, const struct recording *recording);
