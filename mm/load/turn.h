/*
 * Taking turns. When not all processes fit, each is active for a while, which is its turn, and is
 * then suspended to let another in. Suspended processes wait in a line.
 */
#pragma once

#include "kernel/sched/task.h"

#define LONGEST_ROUND (40 * SECOND) /* the longest that all turns together should take */

nanoseconds turn_left(const struct task *task);

/*
 * Takes `period` off the active processes' turns, an equal part from each. If all are asleep, the
 * one furthest into its turn pays for all of it. Else two sleepers could always have their turns
 * together, and leave the CPU idle.
 */
void turns_charge(nanoseconds period);

/*
 * For a process that is being suspended. If its turn is over, it goes to the back of the line for
 * a new one. Otherwise it keeps its place and the rest of its turn, so no victim can starve.
 */
void turn_join_line(struct task *task);

/* The suspended process that is to be resumed next, or NULL. */
struct task *turn_first_in_line(void);

/*
 * A child starts with what is left of its parent's turn. When it ends, the parent is charged for
 * what the child used. Without this, a shell script would get a fresh turn for each command that it
 * runs, or else wait in line again for each.
 */
void turn_inherit(struct task *child);
void turn_hand_back(const struct task *child);
