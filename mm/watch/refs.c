#include "mm/watch/refs.h"

#include "kernel/base/errors.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/storage/disk.h"
#include "mm/core/heap.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/resident/replacement.h"
#include "mm/resident/resident.h"
#include "mm/space/usercopy.h"
#include "mm/watch/refs_explain.h"
#include "mm/watch/refs_table.h"
#include "mm/watch/refs_tlb.h"
#include "mm/watch/trace.h"

enum { FRAMES_TO_START = 16 };

struct playing playing;

static const struct script_header *const script = &playing.script;
static struct options for_the_string; /* these become `options` when the string begins */
static uint32_t columns_wanted, words_done, pages_seen, arrivals;
static uint32_t references_of[SCRIPT_PROCESSES_MAX];
static struct counters before;  /* system_counters, after the previous reference */
static uint32_t *first_page_of; /* for each frame, 1 + the first page it held; NULL if not needed */
static struct frame *hand;      /* the frame that --start marks with > */
static enum { GATHERING, PLAYING, REFUSED } stage;
static struct wait_queue turns = WAIT_QUEUE_INIT(turns);

void refs_prepare(void)
{
    if (!options.refs)
        return;
    for_the_string = options;
    options.frames = max(options.frames, FRAMES_TO_START);
    options.quota = options.quota ? options.frames : 0;
    trace_paused = true;
}

/*
 * The printed table numbers its frames in the order that they are first filled, whichever physical
 * frames they are. Pages are numbered in that order too, so a frame's first page gives its place.
 */
uint32_t page_frame_order(struct page *page)
{
    uint32_t frame = frame_number(frame_of(page));
    if (!first_page_of)
        return frame;
    if (!first_page_of[frame])
        first_page_of[frame] = 1 + refs_page_number(page);
    return first_page_of[frame];
}

/* The frame of the page that a script word names, or NULL. Also fixes a new frame's row. */
static struct frame *note_frame_of(uint32_t word)
{
    vaddr address = SCRIPT_PAGES_AT + script_page(word) * PAGE_SIZE;
    struct pte pte = pte_find(current->space->directory, address);
    if (!pte_has_frame(pte) || pte_frame(pte)->state != FRAME_RESIDENT)
        return NULL;
    page_frame_order(&pte_frame(pte)->page);
    return pte_frame(pte);
}

/* ---- The frames that are full at the start ---- */

/* Reads one step of --start or --state. Past the last, returns a step of all zeros. */
static struct preload read_step(uint32_t number)
{
    struct preload step = {0};
    if (number < script->start_count)
        copy_from_user(&step, SCRIPT_START_AT + number * sizeof step, sizeof step);
    return step;
}

/* Called once the frames of --start or --state are loaded, just before the first reference. */
static void begin_string(void)
{
    for_each_space (space) {
        struct pool *pool = &space->set->pool;
        bool has_hand = hand && hand->state == FRAME_RESIDENT && pool_of(hand) == pool;
        if (pool->preloading)
            pool_end_preloading(pool, has_hand ? &hand->page : NULL);
        space->task->counters = (struct counters){0};
    }
    before = system_counters = (struct counters){0};
    refs_tlb_start();
    if (script->start_count)
        table_column(&(struct column){.kind = "start"});
    explain_forget_looks();
    const struct pool *begun = NULL;
    for_each_space (space) {
        if (&space->set->pool != begun)
            preload_begin_string(&space->set->pool, options.now);
        begun = &space->set->pool;
        space->task->virtual_time += script->processes == 1;
    }
    pages_seen = playing.start_frames;
    cleaner_run();
    disk_drain();
}

/* Sets every process's virtual time for this step. After the last step, the string begins. */
static void prepare_step(uint32_t number)
{
    struct preload step = read_step(number);
    for_each_space (space)
        space->task->virtual_time = preload_time(&step, options.now);
    if (number == script->start_count)
        begin_string();
}

/* The step's page has been touched. Returns false if there was no frame for it. */
static bool finish_step(uint32_t word)
{
    struct preload step = read_step(words_done);
    struct frame *frame = note_frame_of(word);
    bool loaded = !(step.flags & PRELOAD_AGAIN);
    playing.start_frames += loaded;
    playing.start_has_times = step.flags & PRELOAD_TIMED;
    if (!frame || frames_in[FRAME_RESIDENT] != playing.start_frames) {
        host_printf("crowded true\n");
        return false;
    }

    /* The exercise states U, so page_ignore_first_use() must not clear it later. */
    memset(current->space->fresh, 0, sizeof current->space->fresh);
    if (!(step.flags & PRELOAD_USED))
        frame_test_and_clear_used(frame);
    preload_note(pool_of(frame), &frame->page, &step, options.now);
    if (step.flags & PRELOAD_HAND) {
        hand = frame;
        playing.start_has_hand = true;
    }
    if (words_done == 0)
        playing.oldest_frame = step.frame;
    explain_note_use(script_page(word), loaded,
                     playing.start_has_times ? step.time : BEFORE_THE_START);
    prepare_step(words_done + 1);
    return true;
}

/* ---- The string ---- */

static bool start_script(void)
{
    struct preload last = read_step(script->start_count - 1);
    struct message why = {0};
    for_the_string.start_time = preload_end(&last, 1);
    for_the_string.string_processes = script->processes;
    for_the_string.stated_ticks = script->stated_ticks;
    if (!options_resolve(&for_the_string, for_the_string.frames, &why)) {
        host_printf("refused \"%s\"\n", why.text);
        return false;
    }
    table_legend(options_policy(&for_the_string));
    if (frames_in[FRAME_RESIDENT] || !sets_rebuild(&for_the_string))
        return false;
    options = for_the_string;
    frames_set_budget(options.frames);
    disk_drain();
    buffer_drain();
    if (script->start_count || options.ties == TIES_FRAME) {
        first_page_of = heap_alloc(frame_table_size * sizeof *first_page_of);
        if (!first_page_of)
            return false;
    }
    for_each_space (space)
        space->set->pool.preloading = true;
    trace_paused = false;
    explain_prepare(min(script->pages, script->start_count + columns_wanted));
    prepare_step(0);
    return true;
}

static void tick(void)
{
    pool_tick(&current->space->set->pool);
    explain_forget_looks();
}

/* A local pool counts only its own process's references towards a tick. */
static bool is_tick_due(uint32_t process)
{
    uint32_t time = sets_are_local() ? references_of[process] : playing.references;
    return !script->stated_ticks && options_policy(&options)->tick && time % options.tick == 0;
}

static void finish_reference(uint32_t word)
{
    struct column column = {.kind = "reference",
                            .page = script_page(word),
                            .write = word & SCRIPT_WRITE,
                            .fault = system_counters.faults != before.faults,
                            .first = script_page(word) == pages_seen};
    pages_seen += column.first;
    replacement_settle(current->space);
    note_frame_of(word);
    explain_note_use(column.page, column.fault, options.now + playing.references);
    explain_end_reference(column.fault, system_counters.soft_faults != before.soft_faults);
    playing.references++;
    references_of[script_process(word)]++;
    column.tick = is_tick_due(script_process(word));
    if (column.tick)
        tick();
    cleaner_run();
    disk_drain();

    if (playing.references <= columns_wanted)
        table_column(&column);
    if (playing.references == columns_wanted)
        explain_stop();
    host_printf("step [%d,%u]\n", column.fault, frames_in[FRAME_RESIDENT]);
    before = system_counters;
    current->virtual_time += script->processes == 1;
}

/* ---- The system calls ---- */

int sys_refs_begin(vaddr header, uint32_t process, uint32_t columns)
{
    struct script_header given;
    if (!options.refs)
        return -EPERM;
    if (!copy_from_user(&given, header, sizeof given))
        return -EFAULT;
    if (stage != GATHERING || process >= given.processes ||
        given.processes > SCRIPT_PROCESSES_MAX || given.pages > SCRIPT_PAGES_MAX ||
        given.start_count > PRELOAD_STEPS_MAX)
        return -EINVAL;
    playing.script = given;
    columns_wanted = columns;
    if (++arrivals == script->processes) {
        stage = start_script() ? PLAYING : REFUSED;
        wake_all(&turns);
    }
    while (stage == GATHERING)
        if (!sleep_on(&turns, WAIT_CHILD))
            return -EINVAL;
    return stage == PLAYING ? 0 : -EINVAL;
}

/* With several processes, each one's virtual time advances here, just before its reference. */
int sys_refs_await(uint32_t words)
{
    if (!options.refs)
        return -EPERM;
    while (words_done < words)
        if (arrivals < 2 || !sleep_on(&turns, WAIT_CHILD))
            return -EINVAL;
    current->virtual_time += words_done >= script->start_count;
    return 0;
}

int sys_refs_step(uint32_t word)
{
    if (stage != PLAYING || words_done == script->words)
        return options.refs ? -EINVAL : -EPERM;
    if (words_done < script->start_count) {
        if (!finish_step(word))
            return -EINVAL;
    } else if (word & SCRIPT_TABLES) {
        table_page_tables(current->space->directory);
    } else if (word & SCRIPT_TICK) {
        tick();
        if (playing.references <= columns_wanted)
            table_column(&(struct column){.kind = "tick", .tick = true});
    } else {
        finish_reference(word);
    }
    if (++words_done == script->words) {
        explain_stop();
        table_end();
    }
    wake_all(&turns);
    return 0;
}

void refs_end(void)
{
    explain_stop();
    refs_tlb_close();
    heap_free(first_page_of);
    first_page_of = NULL;
}
