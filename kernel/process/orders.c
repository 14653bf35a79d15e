#include "kernel/process/orders.h"

#include "kernel/lib/string.h"
#include "kernel/lib/words.h"
#include "kernel/process/jobs.h"
#include "mm/configure.h"
#include "mm/watch/viewer.h"

static bool start(const char *command, struct message *why)
{
    return jobs_start_extra(command) || refuse(why, "there is no room for another process");
}

static bool kill(const char *pid, struct message *why)
{
    bool found = false;
    for_each_task (task) {
        struct message its_pid = {0};
        message_add(&its_pid, "%d", task->pid);
        if (!task_has_ended(task) && (!*pid || !strcmp(pid, its_pid.text))) {
            task_kill(task, SIGKILL);
            found = true;
        }
    }
    return found || refuse(why, "there is no process %s", pid);
}

static bool carry_out(char *order, struct message *why)
{
    struct words words = {.rest = order, .quotes = ""};
    const char *verb = words_next(&words);
    if (verb && !strcmp(verb, "set"))
        return configure_running(words.rest, why);
    if (verb && !strcmp(verb, "start"))
        return start(words.rest, why);
    if (verb && !strcmp(verb, "kill"))
        return kill(words.rest, why);
    return refuse(why, "an order begins with set, start or kill");
}

bool orders_carry_out(void)
{
    char *order = viewer_order();
    if (!order)
        return false;
    struct message why = {0};
    viewer_answer(carry_out(order, &why) ? "" : why.text);
    return true;
}
