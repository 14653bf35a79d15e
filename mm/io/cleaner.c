#include "mm/io/cleaner.h"

#include "kernel/base/settings.h"
#include "mm/core/compressed_swap.h"
#include "mm/core/reverse_map.h"
#include "mm/io/batch.h"
#include "mm/io/buffer.h"
#include "mm/io/compressor.h"

/* Two writes in the queue keep the disk busy. More would only delay the next fault's read. */
enum { WRITES_AT_ONCE = 2 };

static struct swap_write *cluster; /* the one being gathered, if any */
static unsigned writes;            /* how many are under way */
static uint32_t to_flush; /* pages at the modified list's head that are due to be written */

static void write_done(struct swap_write *write, bool failed)
{
    for (uint32_t i = 0; i < write->count; i++) {
        struct frame *frame = frame_at(to_physical(write->pages[i]));
        frame->in_flight = false;
        if (failed) {
            frame->dirty = frame->owes_write = true;
            home_forget(frame);
        }
        if (frame->state == FRAME_WRITING)
            buffer_put(frame);
    }
    writes--;
    cleaner_run();
    buffer_frames_changed();
}

/* Makes sure that a cluster is being gathered. Returns false if there is nowhere to write one. */
static bool cluster_open(uint32_t pages)
{
    if (!cluster)
        cluster = swap_write_begin(min(pages, options.cluster));
    return cluster != NULL;
}

void cleaner_submit_queued(void)
{
    if (!cluster)
        return;
    cluster->done = write_done;
    swap_write_submit(cluster);
    cluster = NULL;
    writes++;
}

/* D is cleared before the write starts, so a store made during it leaves the page dirty. */
static void cluster_add(struct frame *frame)
{
    home_replace(frame, cluster->first_slot + cluster->count);
    frame->in_flight = true;
    if (frame->state == FRAME_MODIFIED)
        frame_set_state(frame, FRAME_WRITING);
    system_counters.pages_out++;
    if (frame->mapping.space)
        frame->mapping.space->task->counters.pages_out++;
    cluster->pages[cluster->count++] = frame_contents(frame);
    if (cluster->count == cluster->room)
        cleaner_submit_queued();
}

/* How many pages to gather for one write. More could leave the page buffer with no clean frame. */
static uint32_t cluster_size(void)
{
    return clamp(options.buffer * 3 / 4, 1, min(options.cluster, swap_longest_run()));
}

bool cleaner_queue(struct frame *frame)
{
    if (frame->in_flight)
        return false;
    if (compressor_take_resident(frame))
        return true;
    if (!cluster_open(options.clean == CLEAN_AHEAD ? cluster_size() : RUN_MAX))
        return false;
    cluster_add(frame);
    return true;
}

/* Writes one cluster. Returns false if there is nothing to write, or nowhere to write it. */
static bool write_from_list(void)
{
    if (swap_pool_is_writing()) /* there will soon be room to compress these pages */
        return false;
    if (!frames_in[FRAME_MODIFIED] || !cluster_open(frames_in[FRAME_MODIFIED]))
        return false;
    if (!to_flush && options.prepage) {
        uint32_t batch =
            min(max(batch_size(cluster_size()), cluster->room), frames_in[FRAME_MODIFIED]);
        batch_sort(batch);
        to_flush = options.clean == CLEAN_AHEAD ? batch : 0;
    }
    for (; cluster && frames_in[FRAME_MODIFIED]; to_flush -= to_flush > 0)
        cluster_add(frame_first(FRAME_MODIFIED));
    cleaner_submit_queued();
    return true;
}

static bool write_is_due(void)
{
    to_flush = min(to_flush, frames_in[FRAME_MODIFIED]);
    if (to_flush || !options.buffer)
        return true;
    bool memory_is_full = frames_unspent <= (int32_t)options.buffer;
    return options.clean == CLEAN_AHEAD && memory_is_full &&
           frames_in[FRAME_MODIFIED] + (cluster ? cluster->count : 0) >= batch_size(cluster_size());
}

void cleaner_run(void)
{
    if (options.clean == CLEAN_DEMAND) /* no daemon is there to write the queued pages later */
        cleaner_submit_queued();
    while (frames_in[FRAME_MODIFIED] && writes < WRITES_AT_ONCE && write_is_due() &&
           (compressor_take_modified() || write_from_list()))
        ;
}

bool cleaner_write_now(void)
{
    if (!writes && !write_from_list())
        cleaner_submit_queued();
    return writes > 0 || swap_pool_is_writing();
}

void cleaner_flush(void)
{
    cleaner_submit_queued();
    to_flush = frames_in[FRAME_MODIFIED];
    cleaner_run();
}
