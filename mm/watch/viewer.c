#include "mm/watch/viewer.h"

#include "kernel/base/host.h"

#define ASKING_PERIOD (2 * MILLISECOND)
#define LONG_PERIOD   (50 * MILLISECOND) /* for a host that skips idle time */

/* The host's answers. DESCRIBE is followed by a process's id and an address, ORDER by a string. */
enum { GO_ON, GO_ON_AND_TELL_FAULTS, GO_ON_FOR_LONG, ASK_AGAIN, DESCRIBE, ORDER, GREETING = 'V' };

bool viewer_follows_faults;

static char order[256];
static bool order_is_waiting;
static struct wait_queue *order_queue; /* NULL unless there is a viewer */

static void read_order(void)
{
    size_t length = 0;
    for (uint32_t byte; (byte = host_read());)
        if (length < sizeof order - 1)
            order[length++] = (char)byte;
    order[length] = '\0';
    order_is_waiting = true;
    wake_all(order_queue);
}

char *viewer_order(void)
{
    return order_is_waiting ? order : NULL;
}

void viewer_answer(const char *refusal)
{
    order_is_waiting = false;
    host_printf("answer \"%s\"\n", refusal);
}

/* The host pauses the machine by keeping it in this loop, and stopping its clock. */
static uint32_t ask(void)
{
    uint32_t answer;
    while ((answer = host_read()) >= ASK_AGAIN) {
        if (answer == DESCRIBE) {
            int pid = (int)host_read();
            snapshot_send(pid, host_read());
        } else if (answer == ORDER) {
            read_order();
        }
    }
    viewer_follows_faults = answer == GO_ON_AND_TELL_FAULTS;
    return answer;
}

static void ask_and_repeat(struct timer *timer)
{
    nanoseconds period = ask() == GO_ON_FOR_LONG ? LONG_PERIOD : ASKING_PERIOD;
    timer_start(timer, time_now() + period);
}

void viewer_start(struct wait_queue *on_order)
{
    static struct timer timer = {.expire = ask_and_repeat};
    if (host_read() != GREETING)
        return;
    order_queue = on_order;
    ask_and_repeat(&timer);
}

void viewer_killed(void)
{
    if (order_queue)
        host_printf("killed {\"pid\":%d,\"signal\":%d,\"eip\":%u}\n", current->pid,
                    current->killed_by, context_user_registers(&current->context)->eip);
}

void viewer_fault(struct fault *fault)
{
    static const char *const names[] = {
        [FAULT_ZERO] = "zero", [FAULT_FILE] = "file", [FAULT_SWAP] = "swap",
        [FAULT_SOFT] = "soft", [FAULT_COW] = "cow",   [FAULT_SEGV] = "segv"};
    host_printf("fault {\"now_us\":%llu,\"pid\":%d,\"address\":%u,\"write\":%d,\"kind\":\"%s\","
                "\"name\":\"%s\"}\n",
                time_now() / MICROSECOND, current->pid, fault->address, fault->write,
                names[fault->kind], current->name);
    if (fault->kind == FAULT_SEGV)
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
