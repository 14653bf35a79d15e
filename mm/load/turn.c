#include "mm/load/turn.h"

#include "kernel/storage/disk.h"
#include "mm/core/swap.h"
#include "mm/load/demand.h"

#define SHORTEST_TURN    (250 * MILLISECOND)
#define LONGEST_TURN     (5 * SECOND)
#define CPU_TO_MOVE_PAGE (40 * MICROSECOND) /* out and in, at the launcher's processor speed */

enum { TURNS_PER_EXCHANGE = 10 }; /* so that moving working sets takes a tenth of the time */

/*
 * An exchange writes out all of memory and reads as much back. A turn is several times as long as
 * that takes, so it suits any disk and any size of memory.
 */
static nanoseconds turn_length(void)
{
    uint32_t cluster = clamp(min(options.cluster, load_frames() / 4), 1, swap_longest_run());
    nanoseconds exchange = 2 * disk_service_time(cluster) * divide_up(load_frames(), cluster) +
                           load_frames() * CPU_TO_MOVE_PAGE;
    nanoseconds longest = shorter(LONGEST_TURN, LONGEST_ROUND / max(task_count, 1));
    return longer(SHORTEST_TURN, shorter(TURNS_PER_EXCHANGE * exchange, longest));
}

nanoseconds turn_left(const struct task *task)
{
    nanoseconds length = turn_length();
    return length - shorter(task->residency.turn.used, length);
}

/* Reading its working set back is no part of a process's turn. */
static bool is_using_turn(const struct task *task)
{
    return is_active(task) && !task->residency.restoring;
}

void turns_charge(nanoseconds period)
{
    unsigned active = 0;
    bool all_are_asleep = true;
    struct turn *furthest = NULL;
    for_each_task (task) {
        if (!is_using_turn(task))
            continue;
        active++;
        all_are_asleep &= !task_wants_cpu(task);
        if (has_turn(task) && (!furthest || task->residency.turn.used > furthest->used))
            furthest = &task->residency.turn;
    }
    if (all_are_asleep && furthest)
        furthest->used += period;
    else
        for_each_task (task)
            if (is_using_turn(task))
                task->residency.turn.used += (uint32_t)period / max(active, 1);
}

static struct turn new_turn(void)
{
    static uint32_t tickets;
    return (struct turn){.ticket = ++tickets};
}

void turn_join_line(struct task *task)
{
    if (!turn_left(task))
        task->residency.turn = new_turn();
}

struct task *turn_first_in_line(void)
{
    struct task *first = NULL;
    for_each_task (task)
        if (task->residency.suspended && !task->killed_by &&
            (!first || task->residency.turn.ticket < first->residency.turn.ticket))
            first = task;
    return first;
}

/* A job's first process gets a new turn, since its parent is the kernel and has none. */
void turn_inherit(struct task *child)
{
    const struct turn *parents = &child->parent->residency.turn;
    child->residency.turn = parents->ticket ? *parents : new_turn();
}

void turn_hand_back(const struct task *child)
{
    const struct turn *own = &child->residency.turn;
    struct turn *parents = &child->parent->residency.turn;
    bool is_later =
        own->ticket == parents->ticket ? own->used > parents->used : own->ticket > parents->ticket;
    if (parents->ticket && is_later)
        *parents = *own;
}
