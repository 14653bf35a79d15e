/* The lines that the user has asked to leave out, with --skip and --skip-lines. */
#pragma once

#include <regex.h>

#include "kernel/lib/format.h"

/* Starts zeroed. */
struct skipping {
    uint64_t lines_left; /* of --skip-lines */
    bool has_pattern, matched;
    regex_t pattern;
};

/* `pattern` is a POSIX extended regular expression, or NULL. Refuses one that is not valid. */
bool skipping_start(struct skipping *skipping, uint64_t lines, const char *pattern,
                    struct message *why);

/*
 * Empties those of the file's next lines that are left out, so that the others keep their numbers.
 * Returns where the text now ends.
 */
char *skipping_apply(struct skipping *skipping, char *start, char *end);

void skipping_free(struct skipping *skipping);
