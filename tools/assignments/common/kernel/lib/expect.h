/*
 * How a test says what it missed, in the three lines that `faultline grade` looks for. Test
 * programs include user/lib/check.h, and tests in the kernel include kernel/check/probe.h. Each of
 * those defines say() and give_up(), and then includes this.
 */
#pragma once

#include "kernel/lib/string.h"
#include "kernel/lib/util.h"

struct test {
    const char *name;
    void (*run)(void);
};

/* The arguments after `cause` are a format and its values: what happened. */
#define expect(holds, expected, cause, ...) expect_and((void)0, holds, expected, cause, __VA_ARGS__)

/* The statement `say_more` adds to what happened. */
#define expect_and(say_more, holds, expected, cause, ...) \
    do {                                                  \
        if (!(holds)) {                                   \
            say("\nexpected: %s\nhappened: ", expected);  \
            say(__VA_ARGS__);                             \
            say_more;                                     \
            say("\nlikely cause: ");                      \
            say("%s\n", cause);                           \
            give_up();                                    \
        }                                                 \
    } while (0)

static inline void expect_equal(uint32_t found, uint32_t wanted, const char *what,
                                const char *cause)
{
    if (found == wanted)
        return;
    say(wanted > UINT16_MAX ? "\nexpected: %s: 0x%08x\n" : "\nexpected: %s: %u\n", what, wanted);
    say(max(found, wanted) > UINT16_MAX ? "happened: 0x%08x\n" : "happened: %u\n", found);
    say("likely cause: %s\n", cause);
    give_up();
}

static uint32_t dice; /* starts as the test's seed */

static inline uint32_t below(uint32_t limit)
{
    return random_next(&dice) % limit;
}

/* The grader fills in the receipt, so a kernel that only claims to have run a test lacks it. */
static inline void run_test(const struct test *tests, size_t count, const char *name, uint32_t seed)
{
    size_t chosen = 0;
    while (chosen < count && strcmp(tests[chosen].name, name) != 0)
        chosen++;
    expect(chosen < count || !strcmp(name, "done"), "the name of a test", "A slip in typing it.",
           "there is no test '%s'", name);
    dice = seed;
    if (chosen < count)
        tests[chosen].run();
    say("receipt ................\n");
}
