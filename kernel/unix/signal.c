#include "kernel/unix/signal.h"

#include "kernel/lib/string.h"
#include "kernel/process/upcalls.h"
#include "kernel/unix/alarm.h"
#include "kernel/unix/event.h"
#include "kernel/unix/handler.h"

#define STOPPING (signal_bit(SIGTTOU + 1) - signal_bit(SIGSTOP))
#define HARMLESS \
    (signal_bit(SIGCHLD) | signal_bit(SIGCONT) | signal_bit(SIGURG) | signal_bit(SIGWINCH))

enum effect { IGNORE, STOP, KILL, HANDLE };

static enum effect effect_of(const struct signal_state *state, int number)
{
    vaddr handler = state->actions[number - 1].handler;
    if (handler != SIG_DFL)
        return handler == SIG_IGN ? IGNORE : HANDLE;
    return signal_bit(number) & HARMLESS ? IGNORE : signal_bit(number) & STOPPING ? STOP : KILL;
}

/* Of the waiting signals in the set, the oldest that has the lowest number; or NULL. */
static struct signal *first_of(struct signal_state *state, signal_set set)
{
    struct signal *first = NULL;
    for (struct signal *at = state->waiting; at < state->waiting + state->waiting_count; at++)
        if (signal_bit(at->number) & set && (!first || at->number < first->number))
            first = at;
    return first;
}

static void drop(struct signal_state *state, struct signal *signal)
{
    size_t later = (size_t)(state->waiting + --state->waiting_count - signal);
    memmove(signal, signal + 1, later * sizeof *signal);
}

static void drop_all(struct signal_state *state, signal_set set)
{
    for (struct signal *signal; (signal = first_of(state, set));)
        drop(state, signal);
}

struct signal signal_about_child(int pid, int status)
{
    enum { EXITED = 1, KILLED = 2, STOPPED = 5, CONTINUED = 6 };
    struct signal signal = {SIGCHLD, EXITED, (uint32_t)pid, (uint32_t)status >> 8};
    if (status == STATUS_CONTINUED)
        return (struct signal){SIGCHLD, CONTINUED, signal.source, SIGCONT};
    if ((status & 0xff) == STATUS_STOPPED)
        signal.code = STOPPED;
    else if (status & 0xff)
        return (struct signal){SIGCHLD, KILLED, signal.source, (uint32_t)status};
    return signal;
}

static void tell_parent(struct process *child, int status, bool by_signal)
{
    struct process *parent = process_of(child->task.parent);
    if (by_signal && parent->signals.actions[SIGCHLD - 1].handler != SIG_IGN)
        signal_send(parent, signal_about_child(child->task.pid, status));
    event_announce(parent);
}

static void stop_or_continue(struct process *process, int status)
{
    uint32_t flags = process_of(process->task.parent)->signals.actions[SIGCHLD - 1].flags;
    process->signals.stopped = status != STATUS_CONTINUED;
    process->signals.unreported = status;
    tell_parent(process, status, !(flags & SA_NOCLDSTOP));
    if (process->task.waiting_for == WAIT_STOPPED)
        wake(&process->task);
}

bool signal_send(struct process *process, struct signal signal)
{
    struct signal_state *state = &process->signals;
    signal_set bit = signal_bit(signal.number);
    if (task_has_ended(&process->task))
        return true;
    drop_all(state, signal.number == SIGCONT ? STOPPING : bit & STOPPING ? signal_bit(SIGCONT) : 0);
    if (signal.number == SIGCONT && state->stopped)
        stop_or_continue(process, STATUS_CONTINUED);

    enum effect effect = effect_of(state, signal.number);
    bool must_wait =
        state->blocked & bit || (state->stopped && effect == KILL && signal.number != SIGKILL);
    if (!must_wait && (effect == KILL || effect == IGNORE)) {
        if (effect == KILL)
            task_kill(&process->task, signal.number);
        return true;
    }
    /* Each of the 31 ordinary signals is queued at most once. Real-time ones may fill half. */
    if (signal.number < SIGRTMIN && first_of(state, bit))
        return true;
    if (signal.number >= SIGRTMIN && state->waiting_count >= COUNT_OF(state->waiting) / 2)
        return false;
    state->waiting[state->waiting_count++] = signal;
    event_interrupt(process);
    return true;
}

void signal_set_action(int number, const struct signal_action *action)
{
    my_signals()->actions[number - 1] = *action;
    my_signals()->actions[number - 1].blocked &= ~UNBLOCKABLE;
    if (effect_of(my_signals(), number) == IGNORE)
        drop_all(my_signals(), signal_bit(number));
}

void signal_set_blocked(signal_set blocked)
{
    my_signals()->blocked = my_signals()->usually_blocked = blocked & ~UNBLOCKABLE;
}

signal_set signals_waiting(void)
{
    signal_set set = 0;
    for (unsigned i = 0; i < my_signals()->waiting_count; i++)
        set |= signal_bit(my_signals()->waiting[i].number);
    return set;
}

struct signal signal_take(signal_set set)
{
    struct signal *first = first_of(my_signals(), set);
    if (!first)
        return (struct signal){0};
    struct signal signal = *first;
    drop(my_signals(), first);
    if (signal.number == SIGALRM)
        alarm_repeat(&my_signals()->alarms[ALARM_REAL]);
    return signal;
}

static void stop(int number)
{
    struct wait_queue alone = WAIT_QUEUE_INIT(alone);
    stop_or_continue(this_process(), number << 8 | STATUS_STOPPED);
    while (my_signals()->stopped && sleep_on(&alone, WAIT_STOPPED))
        ;
}

const struct signal_action *signal_next_action(void)
{
    struct signal_state *state = my_signals();
    for (struct signal *next; !current->killed_by && (next = first_of(state, ~state->blocked));) {
        int number = next->number;
        enum effect effect = effect_of(state, number);
        if (effect == HANDLE)
            return &state->actions[number - 1];
        drop(state, next);
        if (effect == STOP)
            stop(number);
        else if (effect == KILL)
            task_kill(current, number);
    }
    return NULL;
}

static bool enter_handler(struct signal signal)
{
    struct signal_state *state = my_signals();
    struct signal_action *action = &state->actions[signal.number - 1];
    if (!handler_enter(signal, action))
        return false;
    signal_set itself = action->flags & SA_NODEFER ? 0 : signal_bit(signal.number);
    signal_set_blocked(state->blocked | action->blocked | itself);
    if (action->flags & SA_RESETHAND)
        action->handler = SIG_DFL;
    return true;
}

bool signal_catch(struct signal signal)
{
    return effect_of(my_signals(), signal.number) == HANDLE &&
           !(my_signals()->blocked & signal_bit(signal.number)) && enter_handler(signal);
}

void signal_deliver(void)
{
    if (signal_next_action()) {
        struct signal signal = signal_take(~my_signals()->blocked);
        if (!enter_handler(signal) && !signal_catch((struct signal){SIGSEGV, SI_KERNEL, 0, 0}))
            task_kill_for(current, SIGSEGV, "the stack has no room for the handler of signal %d",
                          signal.number);
    }
    my_signals()->blocked = my_signals()->usually_blocked;
}

void signals_inherit(struct process *child, const struct process *parent)
{
    memcpy(child->signals.actions, parent->signals.actions, sizeof child->signals.actions);
    child->signals.blocked = child->signals.usually_blocked = parent->signals.blocked;
    child->signals.stack = parent->signals.stack;
}

void signals_forget_handlers(void)
{
    struct signal_state *state = my_signals();
    for (struct signal_action *action = state->actions; action < state->actions + SIGNAL_MAX;
         action++)
        *action = (struct signal_action){.handler = action->handler == SIG_IGN};
    state->stack = (struct signal_stack){0};
    state->single_steps = false;
}

/* A parent that ignores SIGCHLD, or has set SA_NOCLDWAIT, leaves the reaping to the kernel. */
void signals_announce_exit(void)
{
    struct process *process = this_process();
    const struct signal_action *action = &process_of(current->parent)->signals.actions[SIGCHLD - 1];
    for (unsigned i = 0; i < ALARMS; i++)
        timer_cancel(&process->signals.alarms[i].timer);
    tell_parent(process, process->wait_status, true);
    if (action->handler == SIG_IGN || action->flags & SA_NOCLDWAIT)
        current->parent = &kernel_process.task;
}
