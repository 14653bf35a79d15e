#include "mm/watch/trap_cost.h"

#include "kernel/sched/sched.h"

/* The shortest stay in user mode ever seen, in which no instruction of the program can have run. */
static uint32_t trap_cost = UINT32_MAX;

static void move_to_watch_time(int32_t amount)
{
    current->user_time -= amount;
    cpu_use.user -= amount;
    current->system_time += amount;
    current->watch_time += amount;
}

void trap_cost_discount(nanoseconds stay)
{
    if (current->discounted) /* the last trap was only for watching, and so was the kernel's work */
        current->watch_time += current->system_time - current->system_time_at_trap;
    /* Ignore the first entry to user mode: it would understate a trap's cost. */
    if (current->user_time > stay || current->watch_time)
        trap_cost = (uint32_t)shorter(trap_cost, stay);
    current->discounted = (uint32_t)shorter(trap_cost, stay);
    move_to_watch_time((int32_t)current->discounted);
    current->system_time_at_trap = current->system_time;
}

void trap_cost_restore(void)
{
    move_to_watch_time(-(int32_t)current->discounted);
    current->discounted = 0;
}
