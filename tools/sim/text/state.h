/* --state: the frames that are full at the start, as the table that an exam prints. */
#pragma once

#include "tools/sim/text/reader.h"

/* Emits the table as a history (mm/policy/preload.h), before the first reference. May refuse. */
bool state_read(struct reader *reader);
