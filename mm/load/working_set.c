#include "mm/load/working_set.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/core/reverse_map.h"
#include "mm/load/demand.h"
#include "mm/resident/progress.h"
#include "mm/resident/sets.h"
#include "mm/space/advice.h"
#include "mm/space/upcalls.h"

enum {
    SAMPLING_SHARE = 60, /* sampling takes at most one part in this many of a process's time */
    SLEEP_DISCOUNT = 4,  /* a sleep counts as a run this many times shorter */
};

static void count_afresh(struct space *space)
{
    space->working_set = 0;
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        mapping_collect_accessed(pte);
        bool working = pte_noted(pte, NOTE_SEEN) && !pte_noted(pte, NOTE_LOCKED);
        pte_set_note(pte, NOTE_WORKING, working);
        pte_set_note(pte, NOTE_SEEN, false);
        space->working_set += working;
    }
}

void working_set_sample(struct space *space)
{
    nanoseconds began = time_now();
    count_afresh(space);
    space->shared.stale_at_faults = 0; /* for overlap.c */
    nanoseconds least = (time_now() - began) * SAMPLING_SHARE;
    space->next_sample = current->user_time + longer(options.window * MICROSECOND, least);
}

void working_set_note_sleep(struct space *space, nanoseconds time)
{
    space->next_sample -= shorter(space->next_sample, time / SLEEP_DISCOUNT);
}

static bool has_room(const struct space *space)
{
    return space->resident < (sets_quota() ? sets_quota() : load_frames() - options.buffer);
}

/* Brings in the working pages that are in this state, as faults would. */
static void fetch_all(struct space *space, enum pte_state state)
{
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        if (pte_state(pte) != state || !pte_noted(pte, NOTE_WORKING))
            continue;
        if (!has_room(space) || current->killed_by || current->residency.suspended)
            return;
        if (is_worth_fetching(space, pte.address) && fault_in_ahead(pte.address))
            count(current, pages_restored, 1);
        progress_made();
    }
}

void working_set_restore(struct space *space)
{
    fetch_all(space, PAGE_BUFFERED); /* first, before the reads take their frames */
    fetch_all(space, PAGE_SWAPPED);
    fetch_all(space, PAGE_DROPPED); /* pages of files, and of shared memory */
}
