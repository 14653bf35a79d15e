#include "kernel/unix/alarm.h"

#include "kernel/unix/signal.h"

#define CPU_TIME_GRAIN (10 * MILLISECOND)

static nanoseconds clock_of(const struct alarm *alarm)
{
    const struct task *task = &alarm->process->task;
    if (alarm->kind == ALARM_REAL)
        return time_now();
    return task->user_time + (alarm->kind == ALARM_PROFILE ? task->system_time : 0);
}

/* CPU time passes no faster than real time, so a real timer for the time left is never late. */
static void start(struct alarm *alarm)
{
    nanoseconds now = clock_of(alarm);
    nanoseconds left = longer(alarm->due, now) - now;
    timer_start(&alarm->timer,
                time_now() + (alarm->kind == ALARM_REAL ? left : longer(left, CPU_TIME_GRAIN)));
}

void alarm_repeat(struct alarm *alarm)
{
    if (!alarm->interval || alarm->timer.pending)
        return;
    alarm->due += ((clock_of(alarm) - alarm->due) / alarm->interval + 1) * alarm->interval;
    start(alarm);
}

static void expire(struct timer *timer)
{
    static const int16_t signals[ALARMS] = {SIGALRM, SIGVTALRM, SIGPROF};
    struct alarm *alarm = container_of(timer, struct alarm, timer);
    if (clock_of(alarm) < alarm->due) {
        start(alarm);
        return;
    }
    signal_send(alarm->process, (struct signal){signals[alarm->kind], SI_KERNEL, 0, 0});
    if (alarm->kind != ALARM_REAL)
        alarm_repeat(alarm);
}

void alarm_set(unsigned which, nanoseconds delay, nanoseconds interval)
{
    struct alarm *alarm = &my_signals()->alarms[which];
    timer_cancel(&alarm->timer);
    *alarm = (struct alarm){.timer.expire = expire, .process = this_process(), .kind = which};
    if (delay) {
        alarm->due = clock_of(alarm) + delay;
        alarm->interval = interval;
        start(alarm);
    }
}

nanoseconds alarm_left(unsigned which)
{
    const struct alarm *alarm = &my_signals()->alarms[which];
    if (!alarm->timer.pending)
        return 0;
    nanoseconds now = clock_of(alarm);
    return longer(alarm->due, now + MICROSECOND) - now;
}
