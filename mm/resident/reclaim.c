#include "mm/resident/reclaim.h"

#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/io/compressor.h"
#include "mm/resident/oom.h"
#include "mm/resident/resident.h"

static struct lock queue = LOCK_INIT(queue); /* faults get frames first come, first served */

/* How many frames can be taken now, or as soon as their pages are written. */
static int32_t spare(void)
{
    return buffer_ready() + (int32_t)(frames_in[FRAME_MODIFIED] + frames_in[FRAME_WRITING]);
}

/*
 * Evicts pages until the buffer is at its target length. It evicts none while there are empty
 * frames, so a program that just fits in memory faults only once on each page.
 */
static void refill(struct space *space, int32_t wanted)
{
    /* With quotas, the buffer gets only the frames that the quotas leave over. */
    int32_t target = wanted + (options.quota ? 0 : (int32_t)options.buffer);
    while (frames_unspent < wanted && spare() < target && resident_replace(space))
        ;
}

/* With buffer=0, a fault waits for its victim's write, as in the textbook. */
static bool must_wait_for_victim(void)
{
    return !options.buffer && frames_in[FRAME_WRITING];
}

/* Returns false if the process is killed. */
static bool wait_until_ready(struct space *space, int32_t wanted)
{
    for (;;) {
        refill(space, wanted);
        cleaner_run();
        if (buffer_ready() >= wanted && !must_wait_for_victim())
            return true;
        if (compressor_take_modified())
            continue;
        if (!cleaner_write_now()) {
            /* No write will free a frame: swap is full, or the modified list is empty. */
            if (buffer_ready() > 0)
                return true;
            if (resident_replace(space))
                continue;
            if ((frames_in[FRAME_MODIFIED] || frames_in[FRAME_COMPRESSED]) &&
                !frames_in[FRAME_LOADING])
                oom_kill(OUT_OF_SWAP);
        }
        if (!buffer_wait())
            return false;
    }
}

uint32_t reclaim_frames(struct space *space, uint32_t wanted)
{
    if (frames_unspent >= (int32_t)wanted && !queue.holder && !must_wait_for_victim())
        return wanted;
    if (!lock_acquire(&queue, WAIT_FRAME))
        return 0;
    bool alive = wait_until_ready(space, (int32_t)wanted);
    lock_release(&queue);
    return alive ? min(wanted, (uint32_t)buffer_ready()) : 0;
}
