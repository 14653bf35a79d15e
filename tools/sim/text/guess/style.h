/*
 * How a reference string is written, judged from its first words.
 *
 * The W of `4 W 5 R` is a write and that of `U V W X` a page; `52415361` is eight pages if it is
 * all there is. No single word can tell, so the string is surveyed before it is read.
 */
#pragma once

#include "tools/sim/text/reader.h"

/* Starts zeroed. */
struct style {
    enum { LONE_ARE_PAGES, LONE_FOLLOW, LONE_PRECEDE } lone_letters; /* R and W, by themselves */
    bool suffixes, prefixes;               /* 7W is a write to 7; so is W7 */
    bool letter_suffixes, letter_prefixes; /* aW is a write to a; so is Wa */
    bool dashes_separate;                  /* as in 1-2-3. Otherwise 1-3 is a range */
    bool plain_names;                      /* none of the above can take an R or W off a name */
    bool prose;                            /* `and` and `to` are no pages */
};

/* `block` starts at the string's first line. Notes its guesses, and may refuse. */
bool style_survey(struct reader *reader, struct block block, struct style *style);
