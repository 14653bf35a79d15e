/* poll() and select(): waiting until one of several descriptors is ready. */
#include "kernel/syscall/syscall.h"

#include "kernel/unix/signal.h"
#include "kernel/unix/terminal.h"

enum { POLLRDNORM = 0x40, POLLWRNORM = 0x100, SETS = 3, WORDS = FILES_MAX / 32 };

/* Linux's struct pollfd. */
struct watch {
    int descriptor;
    uint16_t wanted, found;
};

/* Returns how many are ready, or -EINTR. The events of `always` count even if not wanted. */
static int await(struct watch *watches, uint32_t count, unsigned always, nanoseconds deadline)
{
    for (;;) {
        int ready = 0;
        enum wait_reason reason = WAIT_PEER;
        for (struct watch *watch = watches; watch < watches + count; watch++) {
            const struct open_file *open = file_get(watch->descriptor);
            unsigned state = open ? file_poll(open) : watch->descriptor < 0 ? 0 : POLLNVAL;
            state |= (state & POLLIN ? POLLRDNORM : 0) | (state & POLLOUT ? POLLWRNORM : 0);
            watch->found = (uint16_t)(state & (watch->wanted | always));
            ready += watch->found != 0;
            if (open && open->inode->operations == &terminal_operations)
                reason = WAIT_INPUT;
        }
        int result = ready ? -ETIMEDOUT : event_wait(ANYTHING, reason, deadline);
        if (result == -ERESTART)
            return -EINTR;
        if (result == -ETIMEDOUT) {
            signal_set_blocked(my_signals()->usually_blocked); /* no signal has ended the call */
            return ready;
        }
    }
}

static int poll(vaddr at, uint32_t count, nanoseconds deadline)
{
    struct watch watches[FILES_MAX];
    int result = count > FILES_MAX ? -EINVAL : load(watches, at, count * sizeof *watches);
    if (result < 0)
        return result;
    result = await(watches, count, POLLERR | POLLHUP | POLLNVAL, deadline);
    return store(at, watches, count * sizeof *watches) < 0 ? -EFAULT : result;
}

static int select(int count, const vaddr at[SETS], nanoseconds deadline)
{
    static const uint16_t meanings[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};
    if (count < 0)
        return -EINVAL;
    uint32_t most = min((uint32_t)count, FILES_MAX);
    size_t size = divide_up(most, 32) * sizeof(uint32_t);
    uint32_t sets[SETS][WORDS] = {0};
    struct watch watches[FILES_MAX] = {0};
    for (unsigned set = 0; set < SETS; set++) {
        if (at[set] && load(sets[set], at[set], size) < 0)
            return -EFAULT;
        for (uint32_t i = 0; i < most; i++)
            watches[i].wanted |= sets[set][i / 32] >> i % 32 & 1 ? meanings[set] : 0;
    }
    for (uint32_t i = 0; i < most; i++) {
        watches[i].descriptor = watches[i].wanted ? (int)i : -1;
        if (watches[i].wanted && !file_get((int)i))
            return -EBADF;
    }
    if (await(watches, most, 0, deadline) < 0)
        return -EINTR;

    int ready = 0;
    for (unsigned set = 0; set < SETS; set++) {
        uint32_t found[WORDS] = {0};
        for (uint32_t i = 0; i < most; i++) {
            if (sets[set][i / 32] >> i % 32 & 1 && watches[i].found & meanings[set]) {
                found[i / 32] |= 1U << i % 32;
                ready++;
            }
        }
        if (store_if_wanted(at[set], found, size) < 0)
            return -EFAULT;
    }
    return ready;
}

/* As on Linux, the timeout is left holding the time that remains. */
static int select_within(int count, const vaddr at[SETS], vaddr timeout, enum time_form form,
                         vaddr signals_at)
{
    struct {
        vaddr at;
        uint32_t size;
    } signals = {0};
    nanoseconds deadline;
    int result = load_deadline(&deadline, timeout, form);
    if (result == 0 && signals_at)
        result = load(&signals, signals_at, sizeof signals);
    if (result == 0 && signals.at)
        result = block_during_call(signals.at, signals.size);
    if (result == 0)
        result = select(count, at, deadline);
    nanoseconds now = time_now();
    if (deadline != FOREVER && (result >= 0 || result == -EINTR))
        store_time(timeout, longer(deadline, now) - now, form);
    return result;
}

static int poll_within(vaddr at, uint32_t count, vaddr timeout, enum time_form form, vaddr signals,
                       uint32_t signals_size)
{
    nanoseconds deadline;
    int result = load_deadline(&deadline, timeout, form);
    if (result == 0 && signals)
        result = block_during_call(signals, signals_size);
    return result < 0 ? result : poll(at, count, deadline);
}

int poll_call(uint32_t number, const uint32_t a[])
{
    // clang-format off
    switch (number) {
    case SYS_poll:              return poll(a[0], a[1], (int)a[2] < 0 ? FOREVER
                                                         : time_now() + a[2] * MILLISECOND);
    case SYS_ppoll:             return poll_within(a[0], a[1], a[2], TIMESPEC, a[3], a[4]);
    case SYS_ppoll_time64:      return poll_within(a[0], a[1], a[2], TIMESPEC64, a[3], a[4]);
    case SYS__newselect:        return select_within((int)a[0], &a[1], a[4], TIMEVAL, 0);
    case SYS_pselect6:          return select_within((int)a[0], &a[1], a[4], TIMESPEC, a[5]);
    case SYS_pselect6_time64:   return select_within((int)a[0], &a[1], a[4], TIMESPEC64, a[5]);
    default:                    return -ENOSYS;
    }
    // clang-format on
}
