#include "kernel/report/report.h"

#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/report/notes.h"
#include "mm/paging.h"
#include "mm/watch/watch.h"

enum { REPORT_VERSION = 1 };

static unsigned per_mille(nanoseconds part, nanoseconds whole)
{
    return whole ? (unsigned)((part * 1000 + whole / 2) / whole) : 0;
}

static void print_share(const char *name, nanoseconds part, nanoseconds whole)
{
    console_printf("%s %u.%u%%", name, per_mille(part, whole) / 10, per_mille(part, whole) % 10);
}

static void print_system(const struct run *run)
{
    const struct counters *all = &system_counters;
    console_line("faults     %llu: zero %llu, file %llu, swap %llu, soft %llu, copy-on-write %llu",
                 all->faults, all->zero_faults, all->file_faults, all->swap_faults,
                 all->soft_faults, all->cow_faults);
    console_line("disk       %llu page%s in by %llu read%s, %llu page%s out by %llu write%s",
                 PLURAL(all->pages_in), PLURAL(all->disk_reads), PLURAL(all->pages_out),
                 PLURAL(all->disk_writes));
    console_line("memory     %llu eviction%s, %llu suspension%s", PLURAL(all->evictions),
                 PLURAL(all->suspensions));
    console_line("tables     %llu page%s of directories and page tables, at most",
                 PLURAL(all->page_table_pages));
    if (all->tlb_misses)
        console_line("TLB        %llu miss%s", all->tlb_misses, all->tlb_misses == 1 ? "" : "es");
    if (all->pages_compressed)
        console_line(
            "compressed %llu page%s, in at most %llu frame%s; %llu of the swap faults read no disk",
            PLURAL(all->pages_compressed), PLURAL(all->compressed_frames), all->compressed_faults);
    if (all->prepaged)
        console_line("prepaged   %llu page%s: %llu used, %llu wasted", PLURAL(all->prepaged),
                     all->prepaged_used, all->prepaged_wasted);
    watch_print_summary();
    if (all->disk_errors || all->oom_kills)
        console_line("trouble    %llu disk error%s, %llu killed for memory",
                     PLURAL(all->disk_errors), all->oom_kills);

    console_printf("time       %llu.%03llu s; ", run->elapsed / SECOND,
                   run->elapsed / MILLISECOND % 1000);
    print_share("CPU use", run->cpu.user, run->elapsed);
    print_share(", kernel", run->elapsed - run->cpu.user - run->cpu.idle, run->elapsed);
    print_share(", idle", run->cpu.idle, run->elapsed);
    console_printf("\n");
}

static unsigned count_starved(struct run *run)
{
    unsigned starved = 0;
    list_for_each (job, &run->jobs, struct job, link)
        starved += job_starved(run, job);
    return starved;
}

static void print_job(struct run *run, const struct job *job)
{
    const struct counters *its = &job->counters;
    unsigned cpu = per_mille(job->own.user_time, run->elapsed);
    console_line("%3d %-9.*s %4d %7llu %6llu %4llu %6llu %6llu %4llu %6llu %6llu %3u.%u%%%s",
                 job->pid, 9, job->text, job->status, its->faults, its->zero_faults,
                 its->file_faults, its->swap_faults, its->soft_faults, its->cow_faults,
                 its->pages_in, its->pages_out, cpu / 10, cpu % 10,
                 job_starved(run, job) ? " starved" : "");
}

void report_print(struct run *run)
{
    unsigned jobs = 0;
    list_for_each (job, &run->jobs, struct job, link)
        jobs++;
    console_line("\n---- %s ----", run->out_of_time ? "stopped by limit=" : "summary");
    print_system(run);
    if (count_starved(run)) /* high CPU use can hide that one job has it all */
        console_line("starved    %u of %u jobs, which waited for memory and got under a tenth of "
                     "a fair share of the CPU",
                     count_starved(run), jobs);
    notes_print();
    console_line(
        "\npid program   exit  faults   zero file   swap   soft  cow     in    out    CPU");
    list_for_each (job, &run->jobs, struct job, link)
        print_job(run, job);
}

static void send_counters(const struct counters *counters)
{
#define COUNTER(name, help) host_printf(",\"" #name "\":%llu", counters->name);
#include "kernel/base/counters.def"
#undef COUNTER
}

static void send_job(struct run *run, const struct job *job)
{
    host_printf(",{\"name\":\"%s\",\"pid\":%d,\"status\":%d", job->text, job->pid, job->status);
    send_counters(&job->counters);
    host_printf(",\"user_us\":%llu,\"system_us\":%llu,\"memory_wait_us\":%llu,\"starved\":%s",
                job->own.user_time / MICROSECOND, job->own.system_time / MICROSECOND,
                job->kept_waiting / MICROSECOND, job_starved(run, job) ? "true" : "false");
    host_printf(",\"children_faults\":%llu,\"children_user_us\":%llu}",
                job->children.minor_faults + job->children.major_faults,
                job->children.user_time / MICROSECOND);
}

void report_send(struct run *run)
{
    host_printf("report {\"version\":%d,\"policy\":\"%s\",\"frames\":%u,\"status\":%d",
                REPORT_VERSION, options_policy(&options)->name, options.frames, run->status);
    send_counters(&system_counters);
    watch_send_report();
    host_printf(",\"elapsed_us\":%llu,\"user_us\":%llu,\"idle_us\":%llu,\"paging_bytes\":%u",
                run->elapsed / MICROSECOND, run->cpu.user / MICROSECOND,
                run->cpu.idle / MICROSECOND, paging_overhead_bytes);
    if (!watch_keeps_time()) /* a share of the CPU has no meaning otherwise */
        host_printf(",\"starved_jobs\":%u", count_starved(run));
    notes_send();
    host_printf(",\"options\":{");
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (!option_table[id].boot_only) /* the rest govern paging */
            host_printf(",\"%s\":\"%s\"", option_table[id].name, option_text(&options, id).text);
    host_printf("},\"processes\":[");
    list_for_each (job, &run->jobs, struct job, link)
        send_job(run, job);
    host_printf("]}\n");
}
