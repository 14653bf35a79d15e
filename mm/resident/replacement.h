/* The calls that the kernel makes to the replacement policy, and that the policy makes back. */
#pragma once

#include "mm/core/frame.h"
#include "mm/core/space.h"

/* Asks the policy for a victim. If the answer breaks a rule, panics and says which. */
struct frame *replacement_choose(struct pool *pool);

/* Runs the tick and trim hooks of the running process's policy, if they are due. */
void replacement_charge_time(struct space *space);

/* Clears U in the pages that page_ignore_first_use() has noted, whose first use is now over. */
void replacement_settle(struct space *space);
