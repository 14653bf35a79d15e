/* Numbering the pages as they are first mentioned, and packing the events into words. */
#include "tools/sim/script.h"

#include <stdlib.h>
#include <string.h>

#include "mm/watch/refs_script.h"
#include "tools/sim/host.h"
#include "tools/sim/json.h"

struct script {
    struct script_header header;
    uint32_t *words;
    uint32_t *ordinals; /* for each page of the trace, 1 + its number in the script */
    uint32_t *pages;    /* and the other way round */
    struct {
        uint64_t references, first_touches;
    } counts[SCRIPT_PROCESSES_MAX];
};

static void drop_frees(const struct trace *trace, struct recording *recording)
{
    size_t kept = 0;
    for (size_t i = 0; i < recording->count; i++)
        if (event_access(recording->events[i]) != ACCESS_FREE)
            recording->events[kept++] = recording->events[i];
    if (kept < recording->count && trace->notes)
        fprintf(trace->notes,
                MESSAGE_PREFIX "%s: the lines that free a page are left out; sim plays them\n",
                trace->name);
    recording->count = kept;
}

static uint32_t flags_of(const struct trace *trace, const struct script *script, enum access access)
{
    if (access != ACCESS_START)
        return access == ACCESS_WRITE ? SCRIPT_WRITE : 0;
    return trace->premises.start[script->header.words].flags & PRELOAD_DIRTY ? SCRIPT_WRITE : 0;
}

/* A page of the start is numbered as its frame is, so that a table has them in that order. */
static void number_page(const struct trace *trace, struct script *script, event e)
{
    struct script_header *header = &script->header;
    bool at_start = event_access(e) == ACCESS_START;
    uint32_t number = at_start ? trace->premises.start[header->words].frame : header->pages;
    script->pages[number] = event_page(e);
    script->ordinals[event_page(e)] = number + 1;
    header->pages++;
}

static void pack(const struct trace *trace, const struct recording *recording,
                 struct script *script)
{
    struct script_header *header = &script->header;
    uint32_t process = 0;
    for (size_t i = 0; i < recording->count; i++) {
        event e = recording->events[i];
        uint32_t page = event_page(e);
        if (event_access(e) == ACCESS_SWITCH) {
            process = page;
        } else if (event_access(e) == ACCESS_TICK) {
            script->words[header->words++] = script_word(0, process, SCRIPT_TICK);
        } else {
            script->counts[process].references += event_is_reference(e);
            if (!script->ordinals[page]) {
                number_page(trace, script, e);
                script->counts[process].first_touches += event_is_reference(e);
            }
            uint32_t flags = flags_of(trace, script, event_access(e));
            script->words[header->words++] =
                script_word(script->ordinals[page] - 1, process, flags);
        }
    }
}

static void put_description(const struct trace *trace, const struct script *script)
{
    struct page_entry *pages = pages_in_order(&trace->pages);
    struct page_entry *processes = pages_in_order(&trace->processes);
    json_open(NULL, '{');
    json_open("pages", '[');
    for (uint32_t i = 0; i < script->header.pages; i++)
        json_text(NULL, trace_page_name(trace, &pages[script->pages[i]]).text);
    json_close(']');
    json_open("processes", '[');
    for (uint32_t i = 0; i < trace->processes.count; i++) {
        json_open(NULL, '{');
        json_text("pid", trace->processes.names + processes[i].name);
        json_number("references", script->counts[i].references);
        json_number("first_touches", script->counts[i].first_touches);
        json_close('}');
    }
    json_close(']');
    json_number("start_frames", trace->premises.start_frames);
    json_number("page_size", trace->page_size);
    json_number("open", trace->open);
    json_number("named_pages", trace->pages.named);
    json_number("string_bytes", script_number_offset(&script->header, script->header.pages));
    json_close('}');
    putchar('\n');
    free(processes);
    free(pages);
}

static void put_word(uint32_t word)
{
    for (int shift = 0; shift < 32; shift += 8)
        putchar_unlocked((uint8_t)(word >> shift));
}

/* For each reference, the kernel's id for its page, and the position of that page's next. */
static void put_future(const struct recording *recording, const uint32_t *ids)
{
    uint32_t *future = recording_future(recording), *next = future;
    for (size_t i = 0; i < recording->count; i++) {
        if (event_access(recording->events[i]) <= ACCESS_START) {
            put_word(ids[event_page(recording->events[i])]);
            put_word(*next++);
        }
    }
    free(future);
}

/* The kernel numbers address spaces from 1, as they are made. */
static void put_files(const struct trace *trace, const struct script *script,
                      const struct recording *recording)
{
    const struct script_header *header = &script->header;
    put_word(header->words);
    put_word(header->pages);
    put_word(header->processes);
    put_word(header->start_count);
    put_word(header->stated_ticks);
    for (uint32_t i = 0; i < header->start_count; i++) {
        uint32_t step[sizeof(struct preload) / sizeof(uint32_t)];
        memcpy(step, &trace->premises.start[i], sizeof step);
        for (size_t j = 0; j < COUNT_OF(step); j++)
            put_word(step[j]);
    }
    for (uint32_t i = 0; i < header->words; i++)
        put_word(script->words[i]);
    for (uint32_t i = 0; i < header->pages; i++) {
        uint64_t number = page_number(&trace->pages.numbers, script->pages[i]);
        put_word((uint32_t)number);
        put_word((uint32_t)(number >> 32));
    }
    uint32_t *ids = host_alloc(trace->pages.count, sizeof *ids);
    for (const uint32_t *word = script->words; word < script->words + header->words; word++)
        if (!(*word & SCRIPT_TICK))
            ids[script->pages[script_page(*word)]] =
                (1 + script_process(*word)) << FAULTLINE_PAGE_BITS |
                (SCRIPT_PAGES_AT / USUAL_PAGE_SIZE + script_page(*word));
    put_future(recording, ids);
    free(ids);
}

void script_write_future(const struct trace *trace, const struct recording *recording)
{
    if (trace->form != FORM_FAULTLINE)
        host_fail(WRONG_USE, "--future takes a trace that `faultline run --trace` wrote");
    struct page_entry *pages = pages_in_order(&trace->pages);
    uint32_t *ids = host_alloc(trace->pages.count, sizeof *ids);
    for (uint32_t i = 0; i < trace->pages.count; i++)
        ids[i] = (uint32_t)pages[i].key;
    put_future(recording, ids);
    free(ids);
    free(pages);
}

void script_write(const struct trace *trace, struct recording *recording)
{
    if (trace->pages.count > SCRIPT_PAGES_MAX || trace->processes.count > SCRIPT_PROCESSES_MAX)
        host_fail(WRONG_USE,
                  "refs takes at most %d different pages and %d processes; sim takes more",
                  SCRIPT_PAGES_MAX, SCRIPT_PROCESSES_MAX);
    drop_frees(trace, recording);
    struct script script = {
        .header = {.processes = max(trace->processes.count, 1),
                   .start_count = trace->premises.start_count,
                   .stated_ticks = trace->premises.stated_ticks},
        .words = host_alloc(recording->count, sizeof(uint32_t)),
        .ordinals = host_alloc(trace->pages.count, sizeof(uint32_t)),
        .pages = host_alloc(trace->pages.count, sizeof(uint32_t)),
    };
    pack(trace, recording, &script);
    put_description(trace, &script);
    put_files(trace, &script, recording);
    free(script.words);
    free(script.ordinals);
    free(script.pages);
}
