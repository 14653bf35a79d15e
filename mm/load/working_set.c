#include "mm/load/working_set.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/core/reverse_map.h"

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
    nanoseconds least = (time_now() - began) * SAMPLING_SHARE;
    space->next_sample = current->user_time + longer(options.window * MICROSECOND, least);
}

void working_set_note_sleep(struct space *space, nanoseconds time)
{
    space->next_sample -= shorter(space->next_sample, time / SLEEP_DISCOUNT);
}
