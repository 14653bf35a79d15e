/* The checks on a policy, and the signals that catch what no check can. */
#include "tools/sim/model/guard.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "tools/sim/host.h"

/* Of processor time, so neither a busy host nor a breakpoint can use it up. */
enum { STUCK_SECONDS = 1 };

void guard_fail(const struct machine *machine, const char *rule, ...)
{
    struct message why = {0};
    va_list arguments;
    va_start(arguments, rule);
    message_add(&why,
                MESSAGE_PREFIX "policy=%s is broken at reference %llu: ", machine->policy->name,
                (unsigned long long)machine->references);
    message_add_list(&why, rule, arguments);
    message_add(&why, "\n");
    va_end(arguments);
    ssize_t written = write(STDERR_FILENO, why.text, why.length);
    (void)written;
    _exit(POLICY_BROKEN);
}

struct frame *guard_resident(const struct machine *machine, const struct pool *pool,
                             struct page *page, const char *what)
{
    if (!page)
        guard_fail(machine, "%s is NULL, and must be a resident page of the pool", what);
    uintptr_t offset = (uintptr_t)page - (uintptr_t)&machine->frames->page;
    if (offset % sizeof(struct frame) || offset / sizeof(struct frame) >= machine->frames_used ||
        frame_of_page(page)->state != FRAME_RESIDENT ||
        (pool && &machine->processes[frame_of_page(page)->owner].set->pool != pool))
        guard_fail(machine, "%s is not a resident page of the pool", what);
    return frame_of_page(page);
}

/* If no policy is running, the signal comes again and takes its usual course. */
static void explain_crash(int number)
{
    if (machine_running)
        guard_fail(machine_running, "it crashed (%s)",
                   number == SIGFPE ? "division by zero" : "a bad pointer, or endless recursion");
    raise(number);
}

static void check_progress(int number)
{
    (void)number;
    struct machine *machine = machine_running;
    if (!machine || machine->references == 0)
        return;
    if (machine->last_seen_at == machine->references)
        guard_fail(machine, "it has run for over %d s without returning", STUCK_SECONDS);
    machine->last_seen_at = machine->references;
}

void guard_start(void)
{
    static char spare_stack[64 * KIB];
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    struct sigaction crash = {.sa_handler = explain_crash, .sa_flags = SA_ONSTACK | SA_RESETHAND};
    sigaction(SIGSEGV, &crash, NULL);
    sigaction(SIGBUS, &crash, NULL);
    sigaction(SIGILL, &crash, NULL);
    sigaction(SIGFPE, &crash, NULL);

    struct sigaction timer = {.sa_handler = check_progress, .sa_flags = SA_RESTART};
    struct timeval period = {.tv_sec = STUCK_SECONDS};
    sigaction(SIGVTALRM, &timer, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){period, period}, NULL);
}
