/*
 * Whether a set of processes fits in memory. A process's demand is the number of frames that it
 * needs, which is its working set.
 */
#pragma once

#include "kernel/base/settings.h"
#include "kernel/sched/task.h"
#include "mm/core/frame.h"

/* The frames that working sets must fit in: all but those that hold compressed pages. */
static inline uint32_t load_frames(void)
{
    return options.frames - frames_in[FRAME_COMPRESSED];
}

typedef bool task_filter(const struct task *task);

static inline bool is_active(const struct task *task)
{
    return task->residency.class >= LOAD_TURN_OVER;
}

static inline bool has_turn(const struct task *task)
{
    return task->residency.class > LOAD_TURN_OVER;
}

/* The frames that a process needs. A process larger than memory needs all of it. */
uint32_t demand_of(const struct task *task);

bool demand_is_too_large(const struct task *task);

/* The frames that the active processes need together. A shared page counts once. */
uint32_t demand_of_active(void);

/* Whether `next` would fit beside the processes for which `stays` is true. */
bool demand_would_fit(const struct task *next, task_filter *stays);
