/* Setting the options that paging runs by: at boot, and again while programs run. */
#pragma once

#include "kernel/base/settings.h"

/* Reads the command line, which must last. */
bool configure_at_boot(char *command_line, struct message *why);

/* Gives every resident set a new pool, of the policy that is wanted. */
bool configure_pools(const struct options *wanted, struct message *why);

/* Applies "KEY=VALUE ..." to the running system, all or nothing. May sleep. */
bool configure_running(char *line, struct message *why);
