/* Clocks, sleeping and alarms. Every clock starts at 0, the calendar too, so that runs repeat. */
#include "kernel/syscall/syscall.h"

#include "kernel/unix/alarm.h"

enum { TIMER_ABSTIME = 1, OWN_CPU_CLOCK = -6 };

struct timespec64 {
    int64_t seconds;
    int32_t nanoseconds, padding;
};

/* A time too far off to count in nanoseconds is FOREVER. */
int load_time(nanoseconds *time, vaddr from, enum time_form form)
{
    struct timespec32 narrow = {0};
    struct timespec64 full = {0};
    if (form == TIMESPEC64 ? load(&full, from, sizeof full) : load(&narrow, from, sizeof narrow))
        return -EFAULT;
    if (form != TIMESPEC64)
        full = (struct timespec64){narrow.seconds, narrow.nanoseconds, 0};
    nanoseconds part = (uint32_t)full.nanoseconds * (form == TIMEVAL ? MICROSECOND : 1);
    *time = full.seconds > INT32_MAX ? FOREVER : (nanoseconds)full.seconds * SECOND + part;
    return full.seconds < 0 || part >= SECOND ? -EINVAL : 0;
}

int store_time(vaddr to, nanoseconds time, enum time_form form)
{
    struct timespec64 full = {(int64_t)(time / SECOND), (int32_t)(time % SECOND), 0};
    struct timespec32 narrow = {(int32_t)full.seconds,
                                full.nanoseconds / (form == TIMEVAL ? 1000 : 1)};
    return form == TIMESPEC64 ? store(to, &full, sizeof full) : store(to, &narrow, sizeof narrow);
}

int load_deadline(nanoseconds *deadline, vaddr from, enum time_form form)
{
    *deadline = FOREVER;
    int result = from ? load_time(deadline, from, form) : 0;
    *deadline = *deadline >= INT32_MAX * SECOND ? FOREVER : time_now() + *deadline;
    return result;
}

static bool is_cpu_clock(int clock)
{
    return clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID ||
           clock == OWN_CPU_CLOCK;
}

static bool is_clock(int clock)
{
    return is_cpu_clock(clock) || (clock >= 0 && clock <= CLOCK_BOOTTIME);
}

static int read_clock(int clock, vaddr to, enum time_form form)
{
    nanoseconds now = is_cpu_clock(clock) ? task_cpu_time(current) : time_now();
    return is_clock(clock) ? store_time(to, now, form) : -EINVAL;
}

static int resolution(int clock, vaddr to, enum time_form form)
{
    return !is_clock(clock) ? -EINVAL : to ? store_time(to, 1, form) : 0;
}

static int seconds_now(vaddr to)
{
    int32_t seconds = (int32_t)(time_now() / SECOND);
    return store_if_wanted(to, &seconds, sizeof seconds) < 0 ? -EFAULT : seconds;
}

static int sleep(int clock, uint32_t flags, vaddr time, vaddr rest_to, enum time_form form)
{
    nanoseconds deadline = 0;
    bool absolute = flags & TIMER_ABSTIME;
    int result =
        absolute || !time ? load_time(&deadline, time, form) : load_deadline(&deadline, time, form);
    if (result == 0 && (!is_clock(clock) || is_cpu_clock(clock)))
        return -EINVAL;
    while (result == 0)
        result = event_wait(&deadline, WAIT_TIMER, deadline);
    nanoseconds now = time_now();
    nanoseconds rest = shorter(longer(deadline, now) - now, INT32_MAX * SECOND);
    if (result == -ERESTART && rest_to && !absolute && store_time(rest_to, rest, form) < 0)
        return -EFAULT;
    return result == -ETIMEDOUT ? 0 : without_restart(result);
}

static int alarm(uint32_t seconds)
{
    nanoseconds left = alarm_left(ALARM_REAL);
    alarm_set(ALARM_REAL, min(seconds, INT32_MAX) * SECOND, 0);
    return left && left < SECOND ? 1 : (int)((left + SECOND / 2) / SECOND);
}

/* A struct itimerval is two times: the interval, and then the delay. */
static int interval_timer(uint32_t which, bool set, vaddr from, vaddr old_to)
{
    enum { DELAY = sizeof(struct timespec32) };
    nanoseconds interval = 0;
    nanoseconds delay = 0;
    int result = which >= ALARMS ? -EINVAL : from ? load_time(&interval, from, TIMEVAL) : 0;
    if (result == 0 && from)
        result = load_time(&delay, from + DELAY, TIMEVAL);
    if (result < 0)
        return result;
    nanoseconds old_interval = this_process()->signals.alarms[which].interval;
    nanoseconds old_delay = alarm_left(which);
    if (set)
        alarm_set(which, delay, interval);
    if (set && !old_to)
        return 0;
    result = store_time(old_to, old_interval, TIMEVAL);
    return result < 0 ? result : store_time(old_to + DELAY, old_delay, TIMEVAL);
}

int time_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_time:                   return seconds_now(a[0]);
    case SYS_gettimeofday:           return a[0] && store_time(a[0], time_now(), TIMEVAL) < 0
                                            ? -EFAULT : store_if_wanted(a[1], (int32_t[2]){0}, 8);
    case SYS_clock_gettime:          return read_clock((int)a[0], a[1], TIMESPEC);
    case SYS_clock_gettime64:        return read_clock((int)a[0], a[1], TIMESPEC64);
    case SYS_clock_getres:           return resolution((int)a[0], a[1], TIMESPEC);
    case SYS_clock_getres_time64:    return resolution((int)a[0], a[1], TIMESPEC64);
    case SYS_nanosleep:              return sleep(CLOCK_MONOTONIC, 0, a[0], a[1], TIMESPEC);
    case SYS_clock_nanosleep:        return sleep((int)a[0], a[1], a[2], a[3], TIMESPEC);
    case SYS_clock_nanosleep_time64: return sleep((int)a[0], a[1], a[2], a[3], TIMESPEC64);
    case SYS_alarm:                  return alarm(a[0]);
    case SYS_setitimer:              return interval_timer(a[0], true, a[1], a[2]);
    case SYS_getitimer:              return interval_timer(a[0], false, 0, a[1]);
    default:                         return -ENOSYS;
    }
    // clang-format on
}
