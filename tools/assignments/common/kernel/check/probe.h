/*
 * Tests that run inside the kernel, for code that must work before any program can. The linker
 * sends the kernel's call of jobs_run() here, and run="probe NAME SEED" then runs one test.
 */
#pragma once

#include "drivers/power.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/process/jobs.h"

#define say console_printf

static inline _Noreturn void give_up(void)
{
    host_printf("exit 1\n");
    power_off();
}

#include "kernel/lib/expect.h"

void probe_or_jobs_run(const char *commands, struct run *run) __asm__("__wrap_jobs_run");
void real_jobs_run(const char *commands, struct run *run) __asm__("__real_jobs_run");

/* For a test that does not tidy up, since that would need the work of another step. */
static bool skip_shutdown;

/* Returns false if `commands` asks for no probe. */
static inline bool probe(const struct test *tests, size_t count, const char *commands)
{
    for (const char *word = "probe "; *word; word++)
        if (*commands++ != *word)
            return false;
    char name[32] = "";
    for (size_t i = 0; i + 1 < sizeof name && *commands > ' '; i++)
        name[i] = *commands++;
    uint32_t seed = 0;
    for (; *commands; commands++)
        if (*commands != ' ')
            seed = seed * 10 + (uint32_t)(*commands - '0');
    run_test(tests, count, name, seed);
    if (skip_shutdown) {
        host_printf("report {}\nexit 0\n");
        power_off();
    }
    return true;
}

#define PROBES(...)                                                                  \
    void probe_or_jobs_run(const char *commands, struct run *run)                    \
    {                                                                                \
        static const struct test tests[] = {__VA_ARGS__};                            \
        real_jobs_run(probe(tests, COUNT_OF(tests), commands) ? "" : commands, run); \
    }
