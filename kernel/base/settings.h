/* The options in force. */
#pragma once

#include "kernel/base/options.h"

extern struct options options;

/* Adds to `out` the options that govern paging, as they would be typed. */
void settings_show(struct message *out);
