/*
 * Boot options: from text to values, with the defaults filled in and senseless combinations
 * refused. The simulator compiles this too, so both read an option the same way.
 */
#pragma once

#include "kernel/lib/format.h"
#include "mm/policy/policy.h"

enum { COMMAND_LINE_MAX = 16 * KIB };

/* The values of each CHOICE, in the order of its words. */
enum { SCOPE_GLOBAL, SCOPE_LOCAL };
enum { CLEAN_DEMAND, CLEAN_AHEAD };
enum { FALLBACK_OLDEST, FALLBACK_CLEAN };
enum { TIES_LOADED, TIES_FRAME };
enum suspend_rule {
    SUSPEND_PRIORITY,
    SUSPEND_FAULTING,
    SUSPEND_NEWEST,
    SUSPEND_SMALLEST,
    SUSPEND_LARGEST,
    SUSPEND_WINDOW
};
enum { ANNOUNCE_AUTO, ANNOUNCE_ON, ANNOUNCE_OFF };
enum { DISK_RAW, DISK_SSD, DISK_HDD };
enum { ENOSYS_QUIET, ENOSYS_LOG };
enum { CRASH_NO, CRASH_PANIC, CRASH_HANG, CRASH_TRIPLE_FAULT };

enum option_id {
#define OPTION(field, ...) OPTION_##field,
#include "kernel/base/options.def"
#undef OPTION
    OPTION_COUNT
};

/* The options that policies declare, counted from 0. They are the last of option_id. */
enum {
#define DECLARED(field, ...) DECLARED_##field,
#include "policy_options.def"
#undef DECLARED
    DECLARED_COUNT,
    FIRST_DECLARED_OPTION = OPTION_COUNT - DECLARED_COUNT
};

/* Every value is a number: a count, a time, or the index of a word among the choices. */
struct options {
#define OPTION(field, ...) uint32_t field;
#include "kernel/base/options.def"
#undef OPTION
    const char *commands;             /* the text of run= */
    uint32_t string_processes;        /* refs=on: how many the reference string has; 0 means 1 */
    bool stated_ticks;                /* and whether the string marks ticks with | */
    uint32_t start_time;              /* and the latest time in its --state, or 0 */
    bool given[OPTION_COUNT];         /* by the user */
    bool without_units[OPTION_COUNT]; /* a time that was a plain number */
};

struct option_syntax {
    enum { IS_TEXT, IS_POLICY, IS_NUMBER, IS_TIME, IS_CHOICE } type;
    uint32_t low, high;
    const char *choices; /* "a|b|c"; for a text or a time, an example */
};

struct option_info {
    const char *name;
    struct option_syntax syntax;
    bool boot_only;
    const char *help;
    size_t offset;
};

extern const struct option_info option_table[OPTION_COUNT];

/* Sets one option from "KEY=VALUE". "KEY=default" unsets it. `setting` must outlive `options`. */
bool options_set(struct options *options, const char *setting, struct message *why);

/* Sets those of a command line from GRUB or QEMU, which is cut into words in place. */
bool options_parse(struct options *options, char *line, struct message *why);

/* Fills in what was not given, for a machine that can offer `most_frames`, and checks the whole. */
bool options_resolve(struct options *options, uint32_t most_frames, struct message *why);

/* The option of "KEY=VALUE", or OPTION_COUNT if there is none. */
enum option_id option_named_by(const char *setting);

/* An option's value as the user would write it, and the values that it takes. */
struct message option_text(const struct options *options, enum option_id id);
struct message option_syntax_text(enum option_id id);

/* The value of policy= that stands for this name: its index in policies[]. */
uint32_t option_for_policy(const char *name);

const struct policy *options_policy(const struct options *options);
struct policy_settings options_for_policy(const struct options *options);

static inline bool option_given(const struct options *options, enum option_id id)
{
    return options->given[id];
}
