#include "mm/watch/refs_start.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/sched/sched.h"
#include "mm/core/heap.h"
#include "mm/resident/resident.h"
#include "mm/space/usercopy.h"
#include "mm/watch/refs.h"
#include "mm/watch/refs_explain.h"

struct start_facts start_facts;

static struct preload *steps;
static uint32_t step_count, steps_done;
static struct frame *hand;

bool start_read(const struct script_header *script, struct options *wanted)
{
    step_count = script->start_count;
    if (step_count == 0)
        return true;
    steps = step_count <= PRELOAD_STEPS_MAX ? heap_alloc(step_count * sizeof *steps) : NULL;
    if (!steps || !copy_from_user(steps, SCRIPT_START_AT, step_count * sizeof *steps))
        return false;
    wanted->start_time = preload_end(steps, step_count);
    return true;
}

static void set_next_time(void)
{
    vtime time =
        steps_done < step_count ? preload_time(&steps[steps_done], options.now) : options.now - 1;
    for_each_space (space)
        space->task->virtual_time = time;
}

void start_prepare(void)
{
    for_each_space (space)
        space->set->pool.preloading = true;
    set_next_time();
}

bool start_step(uint32_t word)
{
    const struct preload *step = &steps[steps_done++];
    struct frame *frame = refs_frame_of(word);
    start_facts.frames += !(step->flags & PRELOAD_AGAIN);
    start_facts.timed = step->flags & PRELOAD_TIMED;
    if (!frame || frames_in[FRAME_RESIDENT] != start_facts.frames)
        return false;

    /* The exercise states U, so page_ignore_first_use() must not clear it later. */
    memset(current->space->fresh, 0, sizeof current->space->fresh);
    if (!(step->flags & PRELOAD_USED))
        frame_test_and_clear_used(frame);
    preload_note(pool_of(frame), &frame->page, step, options.now);
    if (step->flags & PRELOAD_HAND) {
        hand = frame;
        start_facts.has_hand = true;
    }
    if (steps_done == 1)
        start_facts.oldest_frame = step->frame;
    explain_note_use(script_page(word), !(step->flags & PRELOAD_AGAIN),
                     start_facts.timed ? step->time : BEFORE_THE_START);
    set_next_time();
    return true;
}

void start_finish(void)
{
    for_each_space (space) {
        struct pool *pool = &space->set->pool;
        bool has_hand = hand && hand->state == FRAME_RESIDENT && pool_of(hand) == pool;
        if (pool->preloading)
            pool_end_preloading(pool, has_hand ? &hand->page : NULL);
    }
    start_abandon();
}

void start_abandon(void)
{
    heap_free(steps);
    steps = NULL;
}
