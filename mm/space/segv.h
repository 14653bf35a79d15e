/* Accesses that are not allowed: telling them from faults that can be served, and saying why. */
#pragma once

#include "mm/core/fault_record.h"

/* Why the access is not allowed, or NULL if it is. The fault's region has been looked up. */
const char *segv_forbidden(const struct fault *fault);

/* For a forbidden access: the signal that Linux sends, and its `si_code`. */
int segv_signal(const struct fault *fault);
int segv_code(const struct fault *fault);

/* Whether Linux's error code would say that the page was present, whatever our entry says. */
bool segv_page_is_present(const struct fault *fault);

/* Kills the process, with one line: who, what, where and why. */
void segv_kill(const struct fault *fault);
