/* Holding or streaming the trace, and playing it to each run and to the optimum. */
#include "tools/sim/run/experiment.h"

#include <stdlib.h>

#include "tools/sim/host.h"

/* Runs that stream side by side each have a word for every page. */
enum { RUNS_TIMES_PAGES_MAX = 500000000 };

/* So few stream from the start, while the trace is being read. More take turns, if it is short. */
enum { FEW_RUNS = 4 };

static void count_touches(struct experiment *experiment, struct batch batch)
{
    bool *touched = experiment->touched =
        host_grow_zeroed(experiment->touched, &experiment->page_room, batch.pages, sizeof(bool));
    for (size_t i = 0; i < batch.count; i++) {
        uint32_t page = event_page(batch.events[i]);
        enum access access = event_access(batch.events[i]);
        if (event_is_reference(batch.events[i])) {
            experiment->references++;
            if (!touched[page])
                experiment->first_touches[experiment->running]++;
        }
        if (access <= ACCESS_FREE) {
            touched[page] = access != ACCESS_FREE;
        } else if (access == ACCESS_SWITCH) {
            experiment->running = page;
            experiment->processes = max(experiment->processes, page + 1);
        }
    }
}

/* The first run that cannot begin before the trace has ended, or NULL. */
static const struct run *wants_whole(const struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->run_count; i++) {
        const struct options *options = &experiment->runs[i].settings.options;
        bool shares = options->quota && !option_given(options, OPTION_quota);
        if (options_policy(options)->needs_future ||
            (shares && experiment->premises->has_processes))
            return &experiment->runs[i];
    }
    return NULL;
}

static void start_run(const struct experiment *experiment, struct run *run, const uint32_t *future)
{
    settings_fit(&run->settings, experiment->premises, experiment->processes);
    machine_start(&run->machine, &run->settings, experiment->premises, future);
}

static void stream(struct experiment *experiment, struct batch batch)
{
    if ((uint64_t)experiment->run_count * batch.pages > RUNS_TIMES_PAGES_MAX)
        host_fail(WRONG_USE,
                  "%zu combinations are too many for a trace of %u pages or more: their "
                  "product may be at most %d",
                  experiment->run_count, batch.pages, RUNS_TIMES_PAGES_MAX);
    for (size_t i = 0; i < experiment->run_count; i++)
        machine_play(&experiment->runs[i].machine, batch);
}

static void start_streaming(struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->run_count; i++)
        start_run(experiment, &experiment->runs[i], NULL);
    stream(experiment, recording_whole(&experiment->held));
    experiment->streaming = true;
}

static void start(struct experiment *experiment)
{
    experiment->started = experiment->holding = true;
    experiment->processes = 1;
    if (experiment->run_count <= FEW_RUNS && !experiment->keep_steps && !wants_whole(experiment))
        start_streaming(experiment);
}

static void stop_holding(struct experiment *experiment)
{
    if (experiment->keep_steps)
        host_fail(WRONG_USE, "--steps takes a trace of at most %d references", HELD_MAX);
    if (!experiment->streaming)
        start_streaming(experiment);
    recording_free(&experiment->held);
    experiment->holding = false;
}

static void hold(struct experiment *experiment, struct batch batch)
{
    const struct run *seer = wants_whole(experiment);
    recording_add(&experiment->held, batch);
    if (experiment->held.count > HELD_MAX && (!seer || experiment->keep_steps))
        stop_holding(experiment);
    else if (seer && experiment->held.count > FUTURE_MAX)
        host_fail(WRONG_USE, "%s holds the whole trace, and takes at most %d references",
                  options_policy(&seer->settings.options)->needs_future
                      ? "a policy that needs the future"
                      : "scope=local with no quota=",
                  FUTURE_MAX);
}

void experiment_consume(void *context, struct batch batch)
{
    struct experiment *experiment = context;
    if (!experiment->started)
        start(experiment);
    count_touches(experiment, batch);
    if (experiment->streaming)
        stream(experiment, batch);
    if (experiment->holding)
        hold(experiment, batch);
}

static void play_in_steps(struct run *run, struct batch batch)
{
    struct machine *machine = &run->machine;
    run->steps = host_alloc(batch.count, sizeof *run->steps);
    for (size_t i = 0; i < batch.count; i++) {
        uint64_t faults = machine->running->counts.faults;
        machine_play(machine, (struct batch){&batch.events[i], 1, batch.pages});
        if (event_is_reference(batch.events[i]))
            run->steps[machine->references - 1] =
                (struct step){machine->resident, machine->running->counts.faults > faults};
    }
}

static void play_whole(const struct experiment *experiment, struct run *run, const uint32_t *future,
                       bool in_steps)
{
    struct batch batch = recording_whole(&experiment->held);
    start_run(experiment, run, future);
    if (in_steps)
        play_in_steps(run, batch);
    else
        machine_play(&run->machine, batch);
    machine_stop(&run->machine);
}

/* The optimum gets the frames of the buffer too, as resident ones. */
static uint32_t frames_in_use(const struct experiment *experiment, const struct run *run)
{
    const struct options *options = &run->settings.options;
    return machine_capacity(options, experiment->processes) + options->buffer;
}

static uint64_t find_opt_faults(const struct experiment *experiment, uint32_t frames,
                                const uint32_t *future)
{
    if (!policy_find("opt"))
        return 0;
    struct message size = {0};
    message_add(&size, "frames=%u", frames);
    struct run opt = {.settings = settings_read((char *[]){"policy=opt", size.text}, 2)};
    for (size_t i = 0; i < experiment->run_count; i++) {
        const struct run *run = &experiment->runs[i];
        const struct options *options = &run->settings.options;
        if (frames_in_use(experiment, run) != frames)
            continue;
        if (run->opt_faults)
            return run->opt_faults;
        if (options->policy == opt.settings.options.policy && !options->buffer &&
            (!options->quota || experiment->processes == 1))
            return machine_counts(&run->machine).faults;
    }
    play_whole(experiment, &opt, future, false);
    uint64_t faults = machine_counts(&opt.machine).faults;
    machine_free(&opt.machine);
    return faults;
}

static void play_held(struct experiment *experiment)
{
    struct run *end = experiment->runs + experiment->run_count;
    uint32_t *future = recording_future(&experiment->held);
    for (struct run *run = experiment->runs; run < end && !experiment->streaming; run++)
        play_whole(experiment, run, future, experiment->keep_steps);
    for (struct run *run = experiment->runs; run < end; run++)
        run->opt_faults = find_opt_faults(experiment, frames_in_use(experiment, run), future);
    free(future);
}

void experiment_finish(struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->run_count && experiment->streaming; i++)
        machine_stop(&experiment->runs[i].machine);
    if (experiment->holding)
        play_held(experiment);
}

void experiment_free(struct experiment *experiment)
{
    for (size_t i = 0; i < experiment->run_count; i++) {
        machine_free(&experiment->runs[i].machine);
        free(experiment->runs[i].steps);
    }
    free(experiment->runs);
    free(experiment->touched);
    recording_free(&experiment->held);
}
