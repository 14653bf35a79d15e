/*
 * The braces of a reference string: `a b { 2 3 { 4 }2 }5`.
 *
 * A repeat is kept as written until its outermost brace closes. Its length is then known, so one
 * that is too long is refused before any of it is played, and a long one takes no memory.
 */
#pragma once

#include "tools/sim/text/reader.h"

enum {
    NESTING_MAX = 32,
    REPEAT_ITEMS_MAX = 1000000, /* pages and braces written inside one repeat */
    REPEATED_MAX = 100000000,   /* references that come from all of a string's repeats and ranges */
};

/* A reference, a tick, or the { of a group. */
struct item {
    struct mention reference;
    uint32_t times; /* 0 for a reference */
    uint32_t end;   /* the item after the group's last */
};

struct open_group {
    uint32_t start; /* its item */
    uint64_t line;
    uint64_t length; /* of one round, so far */
};

/* Starts zeroed. */
struct repeats {
    struct item *items;
    size_t count, room;
    struct open_group open[NESTING_MAX];
    unsigned depth;
    uint64_t repeated;
};

/* These may refuse. `brace` is the } with its count; with none, the group is played once. */
bool repeats_open(struct repeats *repeats, struct reader *reader);
bool repeats_close(struct repeats *repeats, struct reader *reader, struct field brace);
bool repeats_hold(struct repeats *repeats, struct reader *reader, struct mention mention);

/* Emits it, or holds it while a brace is open. */
static inline bool repeats_add(struct repeats *repeats, struct reader *reader,
                               struct mention mention)
{
    return repeats->depth ? repeats_hold(repeats, reader, mention) : reader_emit(reader, mention);
}

/* Refuses if a brace is still open. */
bool repeats_end(const struct repeats *repeats, struct reader *reader);

void repeats_free(struct repeats *repeats);
