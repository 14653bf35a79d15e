/* A trace's first lines, from which its form is told. */
#pragma once

#include "tools/sim/text/fields.h"

enum { SAMPLE_MAX = 64, TITLES_MAX = 5 };

struct sampled {
    struct row row;
    const char *text;
    uint64_t line;
};

/* None of the lines is a remark. */
struct sample {
    struct sampled lines[SAMPLE_MAX];
    size_t count;
    size_t titles; /* how many of them come before the first reference */
};
