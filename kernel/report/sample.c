/*
 * sample=on: the state of memory over time, for the launcher's plots. It costs the same guest time
 * whether it is on or off, so it changes no count.
 */
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/process/upcalls.h"
#include "kernel/sched/upcalls.h"
#include "mm/core/frame.h"
#include "mm/core/space.h"

#define SHORTEST_INTERVAL (10 * MILLISECOND)

enum { SAMPLES_AS_TIME_TRIPLES = 500 };

static void send_sample(nanoseconds now)
{
    int32_t unspent = frames_unspent;
    host_printf("sample [%llu,%llu,%u,%u,%u,%u,[", now / MICROSECOND, cpu_use.user / MICROSECOND,
                unspent > 0 ? (unsigned)unspent : 0, frames_in[FRAME_CLEAN],
                frames_in[FRAME_MODIFIED] + frames_in[FRAME_WRITING], frames_in[FRAME_COMPRESSED]);
    for_each_space (space)
        host_printf(",[%d,%u,%u,%llu]", space->task->pid, space->resident, space->working_set,
                    space->task->counters.faults);
    host_printf("]]\n");
}

void sample_if_due(void)
{
    static nanoseconds due;
    nanoseconds now = time_now();
    if (now < due)
        return;
    due = now + longer(now / SAMPLES_AS_TIME_TRIPLES, SHORTEST_INTERVAL);
    time_stop();
    if (options.sample)
        send_sample(now);
    time_resume();
}

void sample_name_process(void)
{
    time_stop();
    if (options.sample)
        host_printf("name [%d,\"%s\"]\n", current->pid, current->name);
    time_resume();
}
