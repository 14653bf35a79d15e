/* Catches a policy that breaks the rules, and says which policy and which rule. */
#pragma once

#include "tools/sim/model/machine.h"

/* From now on, a crash or an endless loop inside a policy is explained too. */
void guard_start(void);

/* Ends the program with POLICY_BROKEN. Safe in a signal handler. */
PRINTF_LIKE(2) _Noreturn void guard_fail(const struct machine *machine, const char *rule, ...);

/* The frame of a page that the policy named as `what`, which must be resident in `pool`, if any. */
struct frame *guard_resident(const struct machine *machine, const struct pool *pool,
                             struct page *page, const char *what);

static inline uint32_t guard_patience(const struct machine *machine)
{
    return pool_patience(&(struct pool){.size = machine->resident});
}

static inline void guard_renew_patience(struct machine *machine)
{
    machine->looks_left = guard_patience(machine);
}

static inline void guard_count_look(struct machine *machine)
{
    if (machine->looks_left-- == 0)
        guard_fail(machine,
                   "it looked at use and dirty bits more than %u times without choosing a victim",
                   guard_patience(machine));
}
