#include "mm/watch/viewer.h"

#include "kernel/base/host.h"
#include "mm/watch/snapshot.h"

#define ASKING_PERIOD (2 * MILLISECOND)

/* The host's answers. DESCRIBE is followed by a process's id and an address. */
enum { GO_ON, GO_ON_AND_TELL_FAULTS, ASK_AGAIN, DESCRIBE, GREETING = 'V' };

bool viewer_follows_faults;

/* The host pauses the machine by keeping it in this loop, and stopping its clock. */
static void ask(void)
{
    uint32_t answer;
    while ((answer = host_read()) >= ASK_AGAIN) {
        if (answer == DESCRIBE) {
            int pid = (int)host_read();
            snapshot_send(pid, host_read());
        }
    }
    viewer_follows_faults = answer == GO_ON_AND_TELL_FAULTS;
}

static void ask_and_repeat(struct timer *timer)
{
    ask();
    timer_start(timer, time_now() + ASKING_PERIOD);
}

void viewer_start(void)
{
    static struct timer timer = {.expire = ask_and_repeat};
    if (host_read() == GREETING)
        ask_and_repeat(&timer);
}

void viewer_fault(struct fault *fault)
{
    static const char *const names[] = {
        [FAULT_ZERO] = "zero", [FAULT_FILE] = "file", [FAULT_SWAP] = "swap",
        [FAULT_SOFT] = "soft", [FAULT_COW] = "cow",   [FAULT_SEGV] = "segv"};
    enum fault_kind kind = fault->kind;
    if (kind == FAULT_NONE)
        return;
    host_printf("fault {\"now_us\":%llu,\"pid\":%d,\"address\":%u,\"write\":%d,\"kind\":\"%s\","
                "\"name\":",
                time_now() / MICROSECOND, current->pid, fault->address, fault->write, names[kind]);
    host_string(current->name);
    host_printf("}\n");
    if (kind == FAULT_SEGV)
        ask();
}

void viewer_page_leaving(const struct space *space, vaddr address)
{
    host_printf("leaving {\"pid\":%d,\"address\":%u}\n", space->task->pid, address);
}

void viewer_page_arrived(const struct space *space, vaddr address)
{
    host_printf("arrived {\"now_us\":%llu,\"pid\":%d,\"address\":%u,\"frame\":%u}\n",
                time_now() / MICROSECOND, space->task->pid, address,
                pte_number(pte_at(space->directory, address)));
    ask();
}
