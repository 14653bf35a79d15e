#include "kernel/process/jobs.h"

#include "kernel/base/console.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/lib/words.h"
#include "kernel/process/orders.h"
#include "kernel/process/upcalls.h"
#include "mm/core/heap.h"

enum { STARVED_BELOW = 10 };   /* one part in this many of a fair share of the CPU */
enum { ORPHANS_SECONDS = 10 }; /* how long children may outlive the last job */

/* Process 0 learns that a time limit has passed by finding its timer no longer pending. */
static void wake_process_0(struct timer *timer)
{
    (void)timer;
    wake_all(&kernel_process.child_ended);
}

static struct timer limit = {.expire = wake_process_0};

/* The jobs that the web page's controls start. They are in no report. */
static struct run extra = {.jobs = LIST_INIT(extra.jobs)};

static bool limit_has_passed(void)
{
    return options.limit && !limit.pending;
}

static const char *explain(int error)
{
    return error == -EAGAIN   ? "there are too many processes"
           : error == -ENOMEM ? "the kernel's memory is used up"
                              : "the program disk cannot be read";
}

/* Runs in the new process. */
static void load_program(uintptr_t argument)
{
    const struct job *job = (const struct job *)argument;
    struct object *file = tree_find_contents(job->text);
    if (!file) {
        console_line("%s: no such program; `faultline run --add FILE` adds one", job->text);
        process_exit(STATUS_NOT_FOUND);
    }
    int result = exec_program(file, &job->arguments);
    if (result < 0 && result != -ENOEXEC)
        console_line("%s: cannot be run: %s", job->text, explain(result));
    if (result < 0)
        process_exit(STATUS_CANNOT_RUN);
}

/* Cuts the job's text into words, and lays them end to end. */
static void split_arguments(struct job *job)
{
    struct arguments *arguments = &job->arguments;
    arguments->text = job->text;
    struct words words = {.rest = job->text, .quotes = "\"'"};
    for (const char *word; (word = words_next(&words)); arguments->count++) {
        size_t size = strlen(word) + 1;
        memmove(job->text + arguments->size, word, size);
        arguments->size += size;
    }
}

static void start_job(struct run *run, const char *command, size_t length)
{
    struct job *job = heap_alloc(sizeof *job + length + 1);
    if (!job) {
        console_line("%.*s: cannot be run: %s", (int)length, command, explain(-ENOMEM));
        run->status = STATUS_CANNOT_RUN;
        return;
    }
    memcpy(job->text, command, length);
    split_arguments(job);
    if (job->arguments.count == 0) {
        heap_free(job);
        return;
    }
    list_append(&run->jobs, &job->link);

    struct process *process;
    int result = process_create(load_program, (uintptr_t)job, &process);
    if (result < 0) {
        console_line("%s: cannot be run: %s", job->text, explain(result));
        job->status = STATUS_CANNOT_RUN;
        return;
    }
    task_change_job(&process->task, process->task.pid);
    job->pid = process->task.pid;
    job->running = true;
    job->began = job->ended = time_now();
}

bool jobs_start_extra(const char *command)
{
    unsigned before = task_count;
    start_job(&extra, command, strlen(command));
    return task_count > before;
}

static void record_end(struct run *run, struct job *job, const struct process *process)
{
    int signal = process->wait_status & 0x7f;
    job->running = false;
    job->ended = time_now();
    if (signal == SIGKILL && run->out_of_time)
        job->status = STATUS_OUT_OF_TIME;
    else
        job->status = signal ? STATUS_KILLED + signal : process->wait_status >> 8;
    job->own = process_usage(process, false);
    job->children = process->children;
    job->counters = process->task.counters;
}

/* Reaps the jobs and orphans that have ended. Returns whether any job is still running. */
static bool reap_ended(struct run *run)
{
    for_each_process (process) {
        if (process->task.parent != &kernel_process.task || !task_has_ended(&process->task))
            continue;
        struct usage usage = process_usage(process, true);
        list_for_each (job, &run->jobs, struct job, link) {
            if (job->running && job->pid == process->task.pid)
                record_end(run, job, process);
            if (job->pid == process->task.job || job->pid == process->task.pid) {
                job->ran += usage.user_time;
                job->kept_waiting += process->task.residency.waits.all;
                job->deprived += process->task.residency.waits.deprived;
            }
        }
        process_reap(process);
    }
    list_for_each (job, &run->jobs, struct job, link)
        if (job->running)
            return true;
    return false;
}

static void wait_for_jobs(struct run *run)
{
    while (reap_ended(run) && !run->out_of_time) {
        if (limit_has_passed())
            run->out_of_time = true;
        else if (!orders_carry_out())
            sleep_on(&kernel_process.child_ended, WAIT_CHILD);
    }
}

static void wait_for_orphans(struct run *run)
{
    static struct timer grace_period = {.expire = wake_process_0};
    timer_start(&grace_period, time_now() + ORPHANS_SECONDS * SECOND);
    while (task_count && grace_period.pending && !limit_has_passed()) {
        if (!orders_carry_out())
            sleep_on(&kernel_process.child_ended, WAIT_CHILD);
        reap_ended(run);
    }
    run->out_of_time |= task_count && limit_has_passed();
    if (task_count && !grace_period.pending)
        console_line("processes killed, %u s after the last program of run= ended: %u",
                     ORPHANS_SECONDS, task_count);
    timer_cancel(&grace_period);
}

static void kill_the_rest(struct run *run)
{
    while (!list_empty(&all_tasks)) {
        for_each_process (process)
            task_kill(&process->task, SIGKILL);
        reap_ended(run);
        if (!list_empty(&all_tasks))
            sleep_on(&kernel_process.child_ended, WAIT_CHILD);
    }
}

void jobs_run(const char *commands, struct run *run)
{
    *run = (struct run){.jobs = LIST_INIT(run->jobs)};
    if (options.limit)
        timer_start(&limit, options.limit * MICROSECOND);

    for (const char *end = commands; *end && !run->out_of_time; commands = end + 1) {
        end = command_end(commands);
        start_job(run, commands, (size_t)(end - commands));
        if (*end != '&')
            wait_for_jobs(run);
    }
    if (options.run)
        wait_for_orphans(run);
    timer_cancel(&limit);
    run->elapsed = time_now();
    run->cpu = cpu_use;
    kill_the_rest(run);
    jobs_free(&extra);

    if (run->out_of_time)
        run->status = STATUS_OUT_OF_TIME;
    list_for_each (job, &run->jobs, struct job, link)
        if (run->status == 0)
            run->status = job->status;
}

/* A short wait does not count. Nor can a job starve when no other job is running beside it. */
bool job_starved(struct run *run, const struct job *job)
{
    if (job->deprived < longer(SECOND, (job->ended - job->began) / 2))
        return false;
    unsigned side_by_side = 0;
    list_for_each (other, &run->jobs, struct job, link)
        side_by_side += other->began < job->ended && job->began < other->ended;
    nanoseconds fair_share = (job->ran + job->kept_waiting) / max(side_by_side, 1);
    return side_by_side > 1 && job->ran < fair_share / STARVED_BELOW;
}

void jobs_free(struct run *run)
{
    list_for_each (job, &run->jobs, struct job, link)
        heap_free(job);
    list_init(&run->jobs);
}
