/* All that the simulator prints on standard output. The launcher makes tables of it. */
#pragma once

#include "tools/sim/run/experiment.h"
#include "tools/sim/text/trace.h"

/* JSON: the options and the counts of each run. */
void report_runs(const struct experiment *experiment, const struct trace *trace);

/* JSON: every boot option, policy and form of trace. */
void report_description(void);

/* One event a line: R, W or F, a space, and the page. */
void report_events(const struct trace *trace, struct batch batch);
