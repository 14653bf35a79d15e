#include "mm/watch/refs.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/sched/sched.h"
#include "kernel/storage/disk.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/policy/pool.h"
#include "mm/resident/replacement.h"
#include "mm/resident/resident.h"
#include "mm/watch/refs_explain.h"
#include "mm/watch/refs_table.h"
#include "mm/watch/refs_tlb.h"
#include "mm/watch/trace.h"

enum { FRAMES_TO_START = 16 };

uint32_t refs_done;

static struct options for_the_string;
static struct script_header script;
static uint32_t columns_wanted, words_done, pages_seen, hand_word;
static struct counters before; /* the system's, at the last step */
static uint32_t references_of[SCRIPT_PROCESSES_MAX];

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

static struct frame *frame_named_by(uint32_t word, struct space *space)
{
    struct pte pte = pte_find(space->directory, SCRIPT_PAGES_AT + script_page(word) * PAGE_SIZE);
    bool resident = pte.word && pte_has_frame(pte) && pte_frame(pte)->state == FRAME_RESIDENT;
    return resident ? pte_frame(pte) : NULL;
}

/* The frames of --start are full, if there are any, and the first reference is next. */
static void start_time(void)
{
    for_each_space (space) {
        struct frame *hand = hand_word ? frame_named_by(hand_word, space) : NULL;
        pool_end_preloading(&space->set->pool, hand ? &hand->page : NULL);
        space->task->counters = (struct counters){0};
        space->task->virtual_time = script.processes == 1;
    }
    before = system_counters = (struct counters){0};
    refs_tlb_start();
    if (script.start_count)
        table_column(&(struct column){.kind = "start"});
    explain_forget_looks();
}

static bool start_script(void)
{
    struct message why = {0};
    for_the_string.string_processes = script.processes;
    for_the_string.stated_ticks = script.stated_ticks;
    if (frames_in[FRAME_RESIDENT] || !options_resolve(&for_the_string, for_the_string.frames, &why))
        return false;
    table_legend(options_policy(&for_the_string));
    if (!sets_rebuild(&for_the_string))
        return false;
    options = for_the_string;
    frames_set_budget(options.frames);
    disk_drain();
    buffer_drain();
    for_each_space (space) {
        space->set->pool.preloading = true;
        space->task->virtual_time = 0;
    }
    trace_paused = false;
    explain_prepare(min(script.pages, script.start_count + columns_wanted));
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

/* With several processes, each one's virtual time advances only when its reference is next. */
bool refs_await(uint32_t words)
{
    while (words_done < words)
        if (arrivals < 2 || !sleep_on(&turns, WAIT_CHILD))
            return false;
    current->virtual_time += words_done >= script.start_count;
    return true;
}

/* The page has been touched, and written if it starts dirty. Its U is what --start says. */
static bool fill_start_frame(uint32_t word)
{
    struct frame *frame = frame_named_by(word, current->space);
    if (!frame || frames_in[FRAME_RESIDENT] != words_done + 1) {
        host_printf("crowded true\n");
        return false;
    }
    memset(current->space->fresh, 0, sizeof current->space->fresh);
    if (word & SCRIPT_UNUSED)
        frame_test_and_clear_used(frame);
    if (word & SCRIPT_HAND)
        hand_word = word;
    explain_note_use(script_page(word), true);
    pages_seen++;
    if (words_done + 1 == script.start_count)
        start_time();
    return true;
}

static void tick(void)
{
    pool_tick(&current->space->set->pool);
    explain_forget_looks();
}

/* A local pool ticks by its own process's count of references. */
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
    explain_note_use(column.page, column.fault);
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
        if (!fill_start_frame(word))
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
        table_end(&script, hand_word != 0);
    }
    wake_all(&turns);
    return true;
}

void refs_end(void)
{
    explain_stop();
}
