/* What the user says about how a trace is written, and about the frames that are full at its start.
 */
#pragma once

#include "kernel/lib/format.h"
#include "tools/sim/text/records/forms.h"

enum { USUAL_PAGE_SIZE = 4096 };

/* What a column holds. */
enum role { ROLE_SKIP, ROLE_PAGE, ROLE_ADDRESS, ROLE_OP, ROLE_PID, ROLE_COUNT, ROLES };

struct layout {
    size_t count;
    uint8_t roles[ROW_MAX];
};

/* Starts zeroed: what is not said is found out. */
struct reading {
    enum form form;
    struct layout fields;
    uint64_t page_size;
    unsigned radix;
    const char *skip; /* a regular expression */
    uint64_t skip_lines;
    const char *start;
    const char *state; /* the table itself, which the launcher has read from the file */
    bool pasted;       /* the user has called it a string, so no line of it is a title */
};

/* Takes one flag of `faultline sim`. Returns false, with `why`, if its value is wrong. */
bool reading_set(struct reading *reading, const char *flag, const char *value, struct message *why);
bool reading_takes(const char *flag);

/* Refuses flags that contradict each other. */
bool reading_check(const struct reading *reading, struct message *why);

/* The column that has this role, or -1. */
int layout_find(const struct layout *layout, enum role role);

/* The column of the page or of the address, or -1. */
int layout_place(const struct layout *layout);

/* As --fields takes it. */
struct message layout_show(const struct layout *layout);
