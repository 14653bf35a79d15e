/* The boot options, as far as they mean something to a simulation of one string of references. */
#pragma once

#include "kernel/base/options.h"
#include "tools/sim/event.h"

/* The options that only the simulator has. The launcher makes the effective access time of them. */
enum own_option {
    OWN_LEVELS,
    OWN_MEMORY_TIME,
    OWN_TLB_TIME,
    OWN_FAULT_TIME,
    OWN_WRITE_TIME,
    OWN_COUNT
};
extern const char *const own_option_names[OWN_COUNT];

struct settings {
    struct options options;
    double own[OWN_COUNT]; /* times are in nanoseconds */
    bool own_given[OWN_COUNT];
};

/* Reads and resolves one run's KEY=VALUE words. A wrong one ends the program with the reason. */
struct settings settings_read(char *const *words, size_t count);

/* Works the defaults out again, now that something is known of the trace. */
void settings_fit(struct settings *settings, const struct premises *premises, uint32_t processes);

/* Whether the option can change the result of a simulation. */
bool settings_honours(enum option_id id);
