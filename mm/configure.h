/* Setting the paging options: at boot, and again while programs run. */
#pragma once

#include "kernel/base/settings.h"

/* Parses the command line, which must stay in memory: the options point into it. */
bool configure_at_boot(char *command_line, struct message *why);

/* Gives every resident set a new pool, under the policy in `wanted`. */
bool configure_pools(const struct options *wanted, struct message *why);

/* Applies "KEY=VALUE ..." to the running system, all or nothing. May sleep. */
bool configure_running(char *line, struct message *why);
