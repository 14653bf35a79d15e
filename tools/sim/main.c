/*
 * faultline-sim: plays a trace through the kernel's own policy files, on the host.
 *
 * `faultline sim` is its face: that expands lists of options, unpacks and decodes the file, and
 * prints the table. Here text/ turns text into events, run/ holds or streams them, and model/ is
 * one memory under one policy. To follow a reference, read text/trace.c, run/experiment.c and
 * model/machine.c in that order.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/model/guard.h"
#include "tools/sim/report.h"
#include "tools/sim/run/ahead.h"
#include "tools/sim/script.h"

enum { DUMP_MAX = 20000000, FUTURE_FILE_MAX = 200000000 /* so that it stays below 2 GiB */ };

static const char usage[] =
    "this is the engine of `faultline sim`, and reads plain text from standard input\n"
    "usage: faultline-sim [FLAG...] --run KEY=VALUE... [--run KEY=VALUE...]...\n"
    "       faultline-sim [FLAG...] --dump | --future\n"
    "       faultline-sim [FLAG...] --script [FRAMES...]\n"
    "       faultline-sim --describe\n"
    "flags: --format, --fields, --page-size, --radix, --skip, --skip-lines and --start, as for\n"
    "       `faultline sim`; --pasted (the input is a --string), --name NAME (of it, for "
    "messages),\n"
    "       --state TABLE (the text, and not a file's name), --steps";

/* Returns the flag's value. */
static char **read_flag(char **words, struct reading *reading)
{
    struct message why = {0};
    if (!reading_set(reading, words[0], words[1], &why) || !reading_check(reading, &why))
        host_fail(WRONG_USE, "%s", why.text);
    return words + 1;
}

/* Returns the first word that is not a flag. */
static char **read_flags(char **words, struct trace *trace, bool *keep_steps)
{
    for (; *words; words++) {
        if (reading_takes(*words) && words[1])
            words = read_flag(words, &trace->reading);
        else if (!strcmp(*words, "--pasted"))
            trace->reading.pasted = true;
        else if (!strcmp(*words, "--name") && words[1])
            trace->name = *++words;
        else if (!strcmp(*words, "--steps"))
            *keep_steps = true;
        else
            break;
    }
    return words;
}

/* `words` starts with --run. */
static void read_runs(char **words, struct experiment *experiment)
{
    size_t room = 0;
    while (*words) {
        char **first = ++words;
        while (*words && strcmp(*words, "--run") != 0)
            words++;
        experiment->runs =
            host_grow(experiment->runs, &room, experiment->run_count + 1, sizeof(struct run));
        experiment->runs[experiment->run_count++] =
            (struct run){.settings = settings_read(first, (size_t)(words - first))};
    }
}

static void read_trace(struct trace *trace, consumer *consume, void *context)
{
    if (!trace_read_ahead(trace, consume, context))
        host_fail(WRONG_USE, "%s: %s", trace->name, trace->why.text);
}

static void simulate(struct trace *trace, char **words, bool keep_steps)
{
    struct experiment experiment = {.keep_steps = keep_steps, .premises = &trace->premises};
    read_runs(words, &experiment);
    guard_start();
    read_trace(trace, experiment_consume, &experiment);
    for (size_t i = 0; i < experiment.run_count; i++)
        trace_note_frames(trace, experiment.runs[i].settings.options.frames);
    experiment_finish(&experiment);
    report_runs(&experiment, trace);
    experiment_free(&experiment);
}

static void hold_for_dump(void *context, struct batch batch)
{
    struct recording *recording = context;
    recording_add(recording, batch);
    if (recording->count > DUMP_MAX)
        host_fail(WRONG_USE, "only `faultline sim` takes more than %d references", DUMP_MAX);
}

/* `frames` are those with which the script will be played. */
static void dump(struct trace *trace, bool as_script, char **frames)
{
    struct recording recording = {0};
    read_trace(trace, hold_for_dump, &recording);
    for (; *frames; frames++)
        trace_note_frames(trace, strtoull(*frames, NULL, 10));
    if (as_script)
        script_write(trace, &recording);
    else
        report_events(trace, recording_whole(&recording));
    recording_free(&recording);
}

static void hold_for_future(void *context, struct batch batch)
{
    struct recording *recording = context;
    recording_add(recording, batch);
    if (recording->count > FUTURE_FILE_MAX)
        host_fail(WRONG_USE, "the future may have at most %d references", FUTURE_FILE_MAX);
}

static void write_future(struct trace *trace)
{
    struct recording recording = {0};
    read_trace(trace, hold_for_future, &recording);
    script_write_future(trace, &recording);
    recording_free(&recording);
}

int main(int count, char **words)
{
    struct trace trace = {.file = stdin, .name = "standard input", .notes = stderr};
    bool keep_steps = false;
    words = read_flags(words + (count > 0), &trace, &keep_steps);
    const char *action = *words ? *words : "";
    if (!strcmp(action, "--run"))
        simulate(&trace, words, keep_steps);
    else if ((!strcmp(action, "--dump") && !words[1]) || !strcmp(action, "--script"))
        dump(&trace, !strcmp(action, "--script"), words + 1);
    else if (!strcmp(action, "--future") && !words[1])
        write_future(&trace);
    else if (!strcmp(action, "--describe") && !words[1])
        report_description();
    else
        host_fail(WRONG_USE, "%s", usage);
    trace_free(&trace);
    if (fflush(stdout) != 0 || ferror(stdout))
        host_fail(WRONG_USE, "cannot write the result: %s", strerror(errno));
    return 0;
}
