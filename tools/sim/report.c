/* Results, the description of options and policies, and the dump of a trace. */
#include "tools/sim/report.h"

#include <stdlib.h>

#include "tools/sim/json.h"

static void put_option(const struct options *options, enum option_id id)
{
    const struct option_info *option = &option_table[id];
    struct message value = option_text(options, id);
    if (option->syntax.type == IS_NUMBER || option->syntax.type == IS_TIME)
        json_number(option->name, strtoull(value.text, NULL, 10));
    else
        json_text(option->name, value.text);
}

static void put_steps(const struct step *steps, uint64_t references)
{
    json_open("fault_at", '[');
    for (uint64_t i = 0; i < references; i++)
        if (steps[i].faulted)
            json_number(NULL, i + 1);
    json_close(']');
    json_open("resident", '[');
    for (uint64_t i = 0; i < references; i++)
        json_number(NULL, steps[i].resident);
    json_close(']');
}

/* With tlb=0 too, in which every reference misses. */
static bool has_tlb(const struct run *run)
{
    return option_given(&run->settings.options, OPTION_tlb);
}

static void put_counts(const struct run *run, const struct counts *counts, uint64_t first_touches)
{
    json_number("references", counts->references);
    json_number("faults", counts->faults);
    json_number("first_touches", first_touches);
    json_number("soft_faults", counts->soft_faults);
    json_number("evictions", counts->evictions);
    json_number("pages_out", counts->pages_out);
    if (has_tlb(run)) {
        json_number("tlb_hits", counts->tlb_hits);
        json_number("tlb_misses", counts->references - counts->tlb_hits);
    }
}

static void put_processes(const struct experiment *experiment, const struct run *run,
                          const struct trace *trace)
{
    struct page_entry *processes = pages_in_order(&trace->processes);
    json_open("processes", '[');
    for (uint32_t i = 0; i < run->machine.process_count; i++) {
        json_open(NULL, '{');
        json_text("pid", trace->processes.names + processes[i].name);
        put_counts(run, &run->machine.processes[i].counts, experiment->first_touches[i]);
        json_close('}');
    }
    json_close(']');
    free(processes);
}

static void put_final_frames(const struct machine *machine, const struct trace *trace)
{
    struct page_entry *pages = pages_in_order(&trace->pages);
    json_open("final_frames", '[');
    for (struct frame *frame = machine->frames; frame < machine->frames + machine->frames_used;
         frame++) {
        if (frame->state != FRAME_RESIDENT)
            continue;
        struct message value = {0};
        policy_show_value(machine->policy, frame->page.value, &value);
        json_open(NULL, '{');
        json_text("page", trace_page_name(trace, &pages[frame->page.id]).text);
        json_number("used", frame->used);
        json_number("dirty", frame->dirty);
        json_text("value", machine->policy->value_name ? value.text : NULL);
        json_close('}');
    }
    json_close(']');
    free(pages);
}

/* Only what this trace has. */
static void put_reading(const struct trace *trace)
{
    json_text("format", forms[trace->form].name);
    if (trace->page_size)
        json_number("page_size", trace->page_size);
    if (trace->premises.start_frames)
        json_number("start_frames", trace->premises.start_frames);
    if (trace->premises.stated_ticks)
        json_bool("stated_ticks", true);
    if (trace->open)
        json_number("open", trace->open);
}

static void put_run(const struct experiment *experiment, const struct run *run,
                    const struct trace *trace)
{
    struct counts counts = machine_counts(&run->machine);
    uint64_t first_touches = 0;
    for (uint32_t i = 0; i < experiment->processes; i++)
        first_touches += experiment->first_touches[i];
    json_open(NULL, '{');
    for (int id = 0; id < OPTION_COUNT; id++)
        if (settings_honours(id) && (has_tlb(run) || id < OPTION_tlb || id > OPTION_tlb_flush))
            put_option(&run->settings.options, id);
    for (int id = 0; id < OWN_COUNT; id++)
        if (run->settings.own_given[id])
            json_fraction(own_option_names[id], run->settings.own[id]);
    json_bool("uses_ticks", run->machine.policy->tick != NULL);
    put_reading(trace);
    if (has_tlb(run))
        json_number("named_pages", trace->pages.named);
    put_counts(run, &counts, first_touches);
    json_number("resident_sum", run->machine.resident_sum);
    if (experiment->holding)
        json_number("opt_faults", run->opt_faults);
    else
        json_text("opt_faults", NULL);
    if (run->steps)
        put_steps(run->steps, counts.references);
    if (trace->premises.shows_frames)
        put_final_frames(&run->machine, trace);
    if (trace->premises.has_processes)
        put_processes(experiment, run, trace);
    json_close('}');
}

void report_runs(const struct experiment *experiment, const struct trace *trace)
{
    json_open(NULL, '[');
    for (size_t i = 0; i < experiment->run_count; i++)
        put_run(experiment, &experiment->runs[i], trace);
    json_close(']');
    putchar('\n');
}

static void describe_option(enum option_id id)
{
    struct message syntax = option_syntax_text(id);
    json_open(NULL, '{');
    json_text("name", option_table[id].name);
    json_text("syntax", syntax.text);
    json_text("help", option_table[id].help);
    json_bool("boot_only", option_table[id].boot_only);
    json_bool("simulated", settings_honours(id));
    json_close('}');
}

static void describe_policy(const struct policy *policy)
{
    static const char *const allocations[] = {
        [ANY_SCOPE] = "any_scope",
        [VARIABLE_LOCAL] = "variable_local",
        [VARIABLE_SHARED] = "variable_shared",
    };
    json_open(NULL, '{');
    json_text("name", policy->name);
    json_text("alias", policy->alias);
    json_text("summary", policy->summary);
    json_bool("exact", policy->reference != NULL);
    json_bool("needs_future", policy->needs_future);
    json_text("allocation", allocations[policy->allocation]);
    json_bool("has_hand", policy->has_hand);
    json_bool("has_tick", policy->tick != NULL);
    json_close('}');
}

void report_description(void)
{
    json_open(NULL, '{');
    json_open("options", '[');
    for (int id = 0; id < OPTION_COUNT; id++)
        describe_option(id);
    json_close(']');
    json_open("own_options", '[');
    for (int id = 0; id < OWN_COUNT; id++)
        json_text(NULL, own_option_names[id]);
    json_close(']');
    json_open("policies", '[');
    for (size_t i = 0; policies[i]; i++)
        describe_policy(policies[i]);
    json_close(']');
    json_open("formats", '[');
    for (int form = FORM_STRING; form < FORM_COLUMNS; form++)
        json_text(NULL, forms[form].name);
    json_close(']');
    json_close('}');
    putchar('\n');
}

void report_events(const struct trace *trace, struct batch batch)
{
    static const char *const letters[] = {
        [ACCESS_READ] = "R ", [ACCESS_WRITE] = "W ", [ACCESS_FREE] = "F "};
    struct page_entry *pages = pages_in_order(&trace->pages);
    for (size_t i = 0; i < batch.count; i++) {
        event e = batch.events[i];
        if (event_is_reference(e) || event_access(e) == ACCESS_FREE)
            printf("%s%s\n", letters[event_access(e)],
                   trace_page_name(trace, &pages[event_page(e)]).text);
    }
    free(pages);
}
