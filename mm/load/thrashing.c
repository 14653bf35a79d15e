#include "mm/load/thrashing.h"

#include "kernel/storage/disk.h"
#include "mm/load/demand.h"

enum { WAITING_PER_RUNNING = 3 };

/* A process that is too large would fault even with all of memory, so its waits prove nothing. */
void thrashing_note_wait(struct task *task, nanoseconds waited)
{
    task->residency.stall = demand_is_too_large(task) ? 0 : task->residency.stall + waited;
}

void thrashing_note_run(struct task *task, nanoseconds ran)
{
    task->residency.stall -= shorter(task->residency.stall, WAITING_PER_RUNNING * ran);
}

/* The threshold is about forty reads, since a rough start often passes by itself. */
bool is_thrashing(void)
{
    nanoseconds stalls = 0;
    for_each_task (task)
        if (is_active(task))
            stalls += task->residency.stall;
    return stalls >= 80 * MILLISECOND + 40 * disk_service_time(1);
}
