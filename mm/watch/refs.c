#include "mm/watch/refs.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/sched/sched.h"
#include "kernel/storage/disk.h"
#include "mm/core/heap.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/policy/pool.h"
#include "mm/resident/replacement.h"
#include "mm/resident/resident.h"
#include "mm/watch/refs_explain.h"
#include "mm/watch/refs_start.h"
#include "mm/watch/refs_table.h"
#include "mm/watch/refs_tlb.h"
#include "mm/watch/trace.h"

enum { FRAMES_TO_START = 16 };

uint32_t refs_done;

static struct options for_the_string; /* `options` are the refs program's until the string begins */
static struct script_header script;
static uint32_t columns_wanted, words_done, pages_seen;
static struct counters before; /* system_counters, after the previous reference */
static uint32_t references_of[SCRIPT_PROCESSES_MAX];

static uint32_t *first_page_of; /* 1 + that page, for each physical frame; NULL if not needed */

static uint32_t arrivals;
static enum { GATHERING, PLAYING, REFUSED } stage;
static struct wait_queue turns = WAIT_QUEUE_INIT(turns);

void refs_prepare(void)
{
    for_the_string = options;
    options.frames = max(options.frames, FRAMES_TO_START);
    options.quota = options.quota ? options.frames : 0;
    trace_paused = true;
}

struct frame *refs_frame_of(uint32_t word)
{
    vaddr address = SCRIPT_PAGES_AT + script_page(word) * PAGE_SIZE;
    struct pte pte = pte_find(current->space->directory, address);
    bool resident = pte.word && pte_has_frame(pte) && pte_frame(pte)->state == FRAME_RESIDENT;
    return resident ? pte_frame(pte) : NULL;
}

/*
 * A table numbers its frames in the order that they are first filled, whichever physical frames
 * they are. Pages are numbered in that order too, so a frame's first page gives its place.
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

/* Any frames that start full are full, and the first reference is next. */
static void start_time(void)
{
    start_finish();
    for_each_space (space)
        space->task->counters = (struct counters){0};
    before = system_counters = (struct counters){0};
    refs_tlb_start();
    if (script.start_count)
        table_column(&(struct column){.kind = "start"});
    explain_forget_looks();
    const struct pool *begun = NULL;
    for_each_space (space) {
        if (&space->set->pool != begun)
            preload_begin_string(&space->set->pool, options.now);
        begun = &space->set->pool;
        space->task->virtual_time += script.processes == 1;
    }
    cleaner_run();
    disk_drain();
}

static bool resolve_options(void)
{
    struct message why = {0};
    for_the_string.string_processes = script.processes;
    for_the_string.stated_ticks = script.stated_ticks;
    if (options_resolve(&for_the_string, for_the_string.frames, &why))
        return true;
    host_printf("refused ");
    host_string(why.text);
    host_printf("\n");
    return false;
}

static bool start_script(void)
{
    if (frames_in[FRAME_RESIDENT] || !start_read(&script, &for_the_string) || !resolve_options())
        return false;
    table_legend(options_policy(&for_the_string));
    if (!sets_rebuild(&for_the_string))
        return false;
    options = for_the_string;
    frames_set_budget(options.frames);
    disk_drain();
    buffer_drain();
    if (script.start_count || options.ties == TIES_FRAME) {
        first_page_of = heap_alloc(frame_table_size * sizeof *first_page_of);
        if (!first_page_of)
            return false;
    }
    start_prepare();
    trace_paused = false;
    explain_prepare(min(script.pages, script.start_count + columns_wanted), script.start_count);
    if (!script.start_count)
        start_time();
    return true;
}

bool refs_begin(const struct script_header *header, uint32_t process, uint32_t columns)
{
    if (stage != GATHERING || process >= header->processes ||
        header->processes > SCRIPT_PROCESSES_MAX || header->pages > SCRIPT_PAGES_MAX)
        return false;
    script = *header;
    columns_wanted = columns;
    if (++arrivals == script.processes) {
        stage = start_script() ? PLAYING : REFUSED;
        wake_all(&turns);
    }
    while (stage == GATHERING)
        if (!sleep_on(&turns, WAIT_CHILD))
            return false;
    return stage == PLAYING;
}

/* With several processes, this is where one's virtual time advances: just before its reference. */
bool refs_await(uint32_t words)
{
    while (words_done < words)
        if (arrivals < 2 || !sleep_on(&turns, WAIT_CHILD))
            return false;
    current->virtual_time += words_done >= script.start_count;
    return true;
}

static void note_frame_of(uint32_t word)
{
    struct frame *frame = refs_frame_of(word);
    if (frame)
        page_frame_order(&frame->page);
}

static bool finish_start_step(uint32_t word)
{
    if (!start_step(word)) {
        host_printf("crowded true\n");
        return false;
    }
    note_frame_of(word);
    pages_seen = start_facts.frames;
    if (words_done + 1 == script.start_count)
        start_time();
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
    uint32_t time = sets_are_local() ? references_of[process] : refs_done;
    return !script.stated_ticks && options_policy(&options)->tick && time % options.tick == 0;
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
    explain_note_use(column.page, column.fault, options.now + refs_done);
    explain_end_reference(column.fault, system_counters.soft_faults != before.soft_faults);
    refs_done++;
    references_of[script_process(word)]++;
    column.tick = is_tick_due(script_process(word));
    if (column.tick)
        tick();
    cleaner_run();
    disk_drain();

    if (refs_done <= columns_wanted)
        table_column(&column);
    if (refs_done == columns_wanted)
        explain_stop();
    host_printf("step [%d,%u]\n", column.fault, frames_in[FRAME_RESIDENT]);
    before = system_counters;
    current->virtual_time += script.processes == 1;
}

bool refs_step(uint32_t word)
{
    if (stage != PLAYING || words_done == script.words)
        return false;
    if (words_done < script.start_count) {
        if (!finish_start_step(word))
            return false;
    } else if (word & SCRIPT_TABLES) {
        table_page_tables(current->space->directory);
    } else if (word & SCRIPT_TICK) {
        tick();
        if (refs_done <= columns_wanted)
            table_column(&(struct column){.kind = "tick", .tick = true});
    } else {
        finish_reference(word);
    }
    if (++words_done == script.words) {
        explain_stop();
        table_end(&script);
    }
    wake_all(&turns);
    return true;
}

void refs_end(void)
{
    explain_stop();
    start_abandon();
    heap_free(first_page_of);
    first_page_of = NULL;
}
