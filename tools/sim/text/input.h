/*
 * A file as blocks of whole lines. However a line ended in the file, here it ends in '\n', so a
 * parser needs no other check for the end of its text.
 */
#pragma once

#include <stdio.h>

#include "tools/sim/text/skipping.h"

enum { LINE_MIB_MAX = 64 };

struct block {
    const char *start, *end;
};

/* Starts zeroed, but for `file` and `skipping`. */
struct input {
    FILE *file;
    struct skipping skipping;
    char *buffer;
    size_t size, filled;
    size_t given; /* the length of the last block */
    bool ended;
    const char *problem; /* what is wrong with the line after the last block, or NULL */
};

/* Returns false at the end of the file or at a problem. A block lasts until the next call. */
bool input_next(struct input *input, struct block *block);

void input_free(struct input *input);
