#include "kernel/report/notes.h"

#include "kernel/abi.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/process/upcalls.h"

/* The first few different calls that were refused, and the first process to make each. */
static struct refusal {
    uint32_t number;
    int pid;
    char program[16];
} refusals[8];
static unsigned refusal_count;
static bool more_refusals;

static int child_of_pid_1;

#define TEXT_OF(...) #__VA_ARGS__
#define TEXT(...)    TEXT_OF(__VA_ARGS__)

static struct message name_of_call(uint32_t number)
{
    struct message name = {0};
    const char *at = TEXT(LINUX_CALLS) ",";
    for (uint32_t i = 0; i < number && *at; i++)
        at = strchr(at, ',') + 1;
    message_add(&name, "system call %u", number);
    if (*at) {
        at = strchr(at, '_') + 1;
        message_add(&name, " (%.*s)", (int)(strchr(at, ',') - at), at);
    }
    return name;
}

/* The C library tries these by itself, and then does without them or makes an older call. */
static bool is_probe(uint32_t number)
{
    bool has_older_form =
        number >= SYS_clock_gettime64 && number <= SYS_sched_rr_get_interval_time64;
    return has_older_form || number == SYS_set_robust_list || number == SYS_rseq ||
           number == SYS_clone3 || number == SYS_arch_prctl || number == SYS_fchmodat2;
}

void note_refused_call(uint32_t number)
{
    if (options.enosys == ENOSYS_LOG)
        console_line("%s[%d]: %s is not implemented", current->name, current->pid,
                     name_of_call(number).text);
    if (is_probe(number))
        return;
    this_process()->refused_call = number;
    for (unsigned i = 0; i < refusal_count; i++)
        if (refusals[i].number == number)
            return;
    more_refusals = refusal_count == COUNT_OF(refusals);
    if (more_refusals)
        return;
    struct refusal *refusal = &refusals[refusal_count++];
    *refusal = (struct refusal){.number = number, .pid = current->pid};
    memcpy(refusal->program, current->name, sizeof refusal->program - 1);
}

void note_explain_failure(void)
{
    if (this_process()->wait_status && this_process()->refused_call)
        console_line("%s[%d] failed, perhaps because Faultline refused its %s as not implemented",
                     current->name, current->pid, name_of_call(this_process()->refused_call).text);
}

void note_parent_is_pid_1(void)
{
    child_of_pid_1 = current->pid;
}

void notes_print(void)
{
    for (const struct refusal *each = refusals; each < refusals + refusal_count; each++)
        console_line("refused    %s of %s[%d], as not implemented: its results may be wrong",
                     name_of_call(each->number).text, each->program, each->pid);
    if (more_refusals)
        console_line("refused    other calls too, which enosys=log names");
    if (child_of_pid_1)
        console_line("note       process %d was told that its parent is pid 1, as an orphan is; "
                     "first-pid=2 avoids that",
                     child_of_pid_1);
}

void notes_send(void)
{
    if (!refusal_count)
        return;
    host_printf(",\"refused_calls\":[");
    for (unsigned i = 0; i < refusal_count; i++)
        host_printf(",%u", refusals[i].number);
    host_printf("]");
}
