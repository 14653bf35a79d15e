/*
 * The resident-set policy: how many pools there are, and how large.
 *
 * With global scope all pages are in one pool. With local scope each address space has its own, of
 * `quota=` frames or of a size that the replacement policy varies.
 */
#pragma once

#include "kernel/base/options.h"
#include "mm/core/space.h"

struct resident_set {
    struct pool pool;
    nanoseconds cpu_time; /* used by its processes */
    nanoseconds next_tick, next_trim;
};

/* Puts every resident page under a fresh policy. If memory is short it fails, changing nothing. */
bool sets_rebuild(const struct options *wanted);

/* Updates the settings that a running policy reads, such as window=, and keeps its state. */
void sets_adjust(const struct options *wanted);

/* Frees the policy's memory. No address space may be left. */
void sets_shutdown(void);

/* Gives a new space its set; returns false if memory is short. */
bool sets_join(struct space *space);
void sets_leave(struct space *space);

bool sets_are_local(void);

/* Whether load control sets the quota, to an equal share of the frames for each active job. */
bool sets_are_shares(void);

/* If so, works that share out again for the jobs that are active now, and resizes the pools. */
void sets_share_out(void);

/* For counting each job once: false if the job has a lower pid for which `counts` is true. */
bool sets_is_first_in_job(const struct task *task, bool (*counts)(const struct task *));

/* The frames that one process may have, or 0 if there is no quota. */
uint32_t sets_quota(void);
