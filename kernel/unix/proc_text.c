/* What the files of /proc say. Linux's manual page proc(5) has the forms. Nothing here sleeps. */
#include "kernel/unix/proc.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/process/exec.h"
#include "kernel/storage/disk.h"
#include "kernel/unix/path.h"
#include "mm/core/home.h"
#include "mm/core/reverse_map.h"
#include "mm/core/swap.h"
#include "mm/space/lock.h"
#include "mm/space/mmap.h"

static void put(void *context, char c)
{
    struct excerpt *out = context;
    if (out->passed++ >= out->start && out->length < sizeof out->text)
        out->text[out->length++] = c;
}

PRINTF_LIKE(2) static void say(struct excerpt *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_to(put, out, format, arguments);
    va_end(arguments);
}

static bool is_stack(const struct region *region)
{
    return region->start >= STACK_BOTTOM && !region->object;
}

static const char *region_label(const struct space *space, const struct region *region)
{
    if (region->object)
        return "/dev/zero (deleted)"; /* which is how Linux makes shared anonymous memory */
    if (region->start < space->heap_end && region->end > space->heap_start)
        return "[heap]";
    return is_stack(region) ? "[stack]" : "";
}

static void write_maps(struct excerpt *out)
{
    enum { NAME_COLUMN = 49 };
    struct space *space = out->process->task.space;
    if (!space)
        return;
    bool goes_on = out->start > out->line_start;
    vaddr from = goes_on ? out->line_address : 0;
    out->passed = goes_on ? out->line_start : 0;
    for_each_region_in (region, &space->regions, from, USER_TOP) {
        if (out->length == sizeof out->text)
            return;
        const struct object *file = region->object && region->object->name ? region->object : NULL;
        const struct inode *inode = file ? file->inode : NULL;
        out->line_start = out->passed;
        out->line_address = region->start;
        say(out, "%08x-%08x %c%c%c%c %08llx 00:%02x %u ", region->start, region->end,
            region->rights & MAY_READ ? 'r' : '-', region->rights & MAY_WRITE ? 'w' : '-',
            region->rights & MAY_EXECUTE ? 'x' : '-', region->shared ? 's' : 'p',
            region->object ? (uint64_t)region->first_page * PAGE_SIZE : 0, inode != NULL,
            inode ? inode->number : 0);
        while ((file || *region_label(space, region)) &&
               out->passed - out->line_start < NAME_COLUMN)
            put(out, ' ');
        char buffer[PATH_MAX];
        if (file && !inode)
            say(out, "/%s (deleted)\n", file->name);
        else
            say(out, "%s\n", file ? path_describe(inode, buffer) : region_label(space, region));
    }
}

/* An evicted page counts as swapped while it is still in the page buffer, as in Linux's cache. */
static bool is_swapped(struct pte pte)
{
    if (pte_state(pte) != PAGE_BUFFERED || map_shows_present(pte))
        return pte_state(pte) == PAGE_SWAPPED;
    return !pte_frame(pte)->object &&
           (pte_frame(pte)->owes_write || home_is_slot(pte_frame(pte)->home));
}

/* Linux's Documentation/admin-guide/mm/pagemap.rst. */
static uint64_t pagemap_entry(struct pte pte)
{
    enum { SLOT_SHIFT = 5, EXCLUSIVE = 56, OF_FILE = 61, SWAPPED = 62, PRESENT = 63 };
    if (pte.word && map_shows_present(pte))
        return 1ULL << PRESENT | (uint64_t)(pte_frame(pte)->object != NULL) << OF_FILE |
               (uint64_t)!pte_frame(pte)->mapping.next << EXCLUSIVE | pte_number(pte);
    if (!pte.word || !is_swapped(pte))
        return 0;
    uint32_t slot = pte_has_frame(pte) ? pte_frame(pte)->home : pte_number(pte);
    return 1ULL << SWAPPED | (home_is_slot(slot) ? (uint64_t)slot << SLOT_SHIFT : 0);
}

static void write_pagemap(struct excerpt *out)
{
    const struct space *space = out->process->task.space;
    if (!space)
        return;
    for (uint64_t page = out->start / sizeof(uint64_t);
         page < USER_TOP / PAGE_SIZE && out->length < min(out->wanted, sizeof out->text); page++) {
        uint64_t entry = pagemap_entry(pte_find(space->directory, (vaddr)page * PAGE_SIZE));
        memcpy(out->text + out->length, &entry, sizeof entry);
        out->length += sizeof entry;
    }
}

/* In pages. */
struct sizes {
    uint32_t mapped, code, data, stack;
    uint32_t resident, of_objects, shared_anonymous, swapped, locked, tables;
};

static struct sizes measure(struct space *space)
{
    struct sizes sizes = {0};
    if (!space)
        return sizes;
    for_each_region (region, &space->regions) {
        uint32_t pages = (region->end - region->start) / PAGE_SIZE;
        sizes.mapped += pages;
        if (region->locks_on_fault) /* Linux counts the pages that are yet to be locked too */
            sizes.locked += pages - map_count_locked(space, region->start, region->end);
        if (is_stack(region))
            sizes.stack += pages;
        else if (region->rights & MAY_WRITE)
            sizes.data += region->shared ? 0 : pages;
        else if (region->rights & MAY_EXECUTE)
            sizes.code += pages;
    }
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        const struct object *object = map_shows_present(pte) ? pte_frame(pte)->object : NULL;
        sizes.resident += map_shows_present(pte);
        sizes.of_objects += object != NULL;
        sizes.shared_anonymous += object && !object->archive_size;
        sizes.swapped += is_swapped(pte);
    }
    sizes.locked += space->locked;
    sizes.tables = directory_tables(space->directory);
    return sizes;
}

static const char *state_of(const struct task *task)
{
    return task->waiting_for == WAIT_NONE      ? "R (running)"
           : task->waiting_for <= WAIT_RESUME  ? "D (disk sleep)"
           : task->waiting_for == WAIT_STOPPED ? "T (stopped)"
           : task_has_ended(task)              ? "Z (zombie)"
                                               : "S (sleeping)";
}

static void write_stat(struct excerpt *out)
{
    enum { FIELDS_GIVEN = 24, FIELDS = 52 };
    const struct task *task = &out->process->task;
    struct usage own = process_usage(out->process, false);
    const struct usage *children = &out->process->children;
    struct sizes sizes = measure(task->space);
    say(out, "%d (%.*s) %c %d %d %d 0 -1 0 ", task->pid, 15, task->name, *state_of(task),
        process_parent_id(out->process), task->job, task->job);
    say(out, "%llu %llu %llu %llu ", own.minor_faults, children->minor_faults, own.major_faults,
        children->major_faults);
    say(out, "%llu %llu %llu %llu ", in_ticks(own.user_time), in_ticks(own.system_time),
        in_ticks(children->user_time), in_ticks(children->system_time));
    say(out, "%d %d 1 0 0 %u %u", 20 + task->nice, task->nice, sizes.mapped * PAGE_SIZE,
        sizes.resident);
    for (int field = FIELDS_GIVEN; field < FIELDS; field++)
        say(out, " 0");
    say(out, "\n");
}

static void write_statm(struct excerpt *out)
{
    struct sizes sizes = measure(out->process->task.space);
    say(out, "%u %u %u %u 0 %u 0\n", sizes.mapped, sizes.resident, sizes.of_objects, sizes.code,
        sizes.data + sizes.stack);
}

static void say_size(struct excerpt *out, const char *format, const char *label, uint32_t pages)
{
    say(out, format, label, pages * (PAGE_SIZE / KIB));
}

static void write_status(struct excerpt *out)
{
    const char *line = "%s:\t%8u kB\n";
    const struct task *task = &out->process->task;
    struct sizes sizes = measure(task->space);
    say(out, "Name:\t%.*s\nState:\t%s\nTgid:\t%d\nPid:\t%d\nPPid:\t%d\n", 15, task->name,
        state_of(task), task->pid, task->pid, process_parent_id(out->process));
    say(out, "Uid:\t0\t0\t0\t0\nGid:\t0\t0\t0\t0\n");
    say_size(out, line, "VmSize", sizes.mapped);
    say_size(out, line, "VmLck", sizes.locked);
    say_size(out, line, "VmHWM", max(task->most_resident, sizes.resident));
    say_size(out, line, "VmRSS", sizes.resident);
    say_size(out, line, "RssAnon", sizes.resident - sizes.of_objects);
    say_size(out, line, "RssFile", sizes.of_objects - sizes.shared_anonymous);
    say_size(out, line, "RssShmem", sizes.shared_anonymous);
    say_size(out, line, "VmData", sizes.data);
    say_size(out, line, "VmStk", sizes.stack);
    say_size(out, line, "VmExe", sizes.code);
    say_size(out, line, "VmPTE", sizes.tables);
    say_size(out, line, "VmSwap", sizes.swapped);
    say(out, "Threads:\t1\nSigBlk:\t%016llx\n", out->process->signals.blocked);
}

static uint32_t frames_free(void)
{
    return frames_unspent > 0 ? (uint32_t)frames_unspent : 0;
}

/* MemTotal is frames=, since that is all that programs can have. */
static void write_meminfo(struct excerpt *out)
{
    const char *line = "%-15s %8u kB\n";
    uint32_t cached = 0;
    uint32_t shared = 0;
    uint32_t anonymous = 0;
    for_each_frame (frame) {
        cached += frame->object != NULL;
        shared += frame->object && !frame->object->archive_size;
        anonymous += !frame->object && frame_is_resident(frame);
    }
    uint32_t slots = swap_slots - (swap_slots > 0);
    say_size(out, line, "MemTotal:", options.frames);
    say_size(out, line, "MemFree:", frames_free());
    say_size(out, line, "MemAvailable:", frames_free() + frames_in[FRAME_CLEAN]);
    say_size(out, line, "Buffers:", 0);
    say_size(out, line, "Cached:", cached);
    say_size(out, line, "Mlocked:", frames_in[FRAME_LOCKED]);
    say_size(out, line, "SwapTotal:", slots);
    say_size(out, line, "SwapFree:", slots - swap_slots_used);
    say_size(out, line, "Dirty:", frames_in[FRAME_MODIFIED]);
    say_size(out, line, "Writeback:", frames_in[FRAME_WRITING]);
    say_size(out, line, "AnonPages:", anonymous);
    say_size(out, line, "Shmem:", shared);
}

/* Linux's names first, and then every counter of the report under its own. */
static void write_vmstat(struct excerpt *out)
{
    const struct counters *all = &system_counters;
    say(out, "nr_free_pages %u\nnr_mlock %u\nnr_dirty %u\nnr_writeback %u\n", frames_free(),
        frames_in[FRAME_LOCKED], frames_in[FRAME_MODIFIED], frames_in[FRAME_WRITING]);
    say(out, "pgpgin %llu\npgpgout %llu\n", all->pages_in * (PAGE_SIZE / KIB),
        all->pages_out * (PAGE_SIZE / KIB));
    say(out, "pswpin %llu\npswpout %llu\n", swap_pages_read, all->pages_out);
    say(out, "pgfault %llu\npgmajfault %llu\n", all->faults, all->file_faults + all->swap_faults);
    say(out, "oom_kill %llu\n", all->oom_kills);
#define COUNTER(name, help) say(out, #name " %llu\n", all->name);
#include "kernel/base/counters.def"
#undef COUNTER
}

/* /proc/stat: a line of totals, and one for our one processor. Older C libraries count those. */
static void write_processors(struct excerpt *out)
{
    nanoseconds in_kernel = time_now() - shorter(time_now(), cpu_use.user + cpu_use.idle);
    for (int line = 0; line < 2; line++)
        say(out, "cpu%s %llu 0 %llu %llu 0 0 0 0 0 0\n", line ? "0" : " ", in_ticks(cpu_use.user),
            in_ticks(in_kernel), in_ticks(cpu_use.idle));
    say(out, "btime 0\n");
}

static void write_uptime(struct excerpt *out)
{
    uint64_t now = in_ticks(time_now());
    uint64_t idle = in_ticks(cpu_use.idle);
    say(out, "%llu.%02llu %llu.%02llu\n", now / 100, now % 100, idle / 100, idle % 100);
}

const struct proc_file proc_files[] = {
    {"maps", write_maps, PROC_OF_PROCESS},      {"pagemap", write_pagemap, PROC_PAGEMAP},
    {"stat", write_stat, PROC_OF_PROCESS},      {"statm", write_statm, PROC_OF_PROCESS},
    {"status", write_status, PROC_OF_PROCESS},  {"meminfo", write_meminfo, PROC_OF_SYSTEM},
    {"vmstat", write_vmstat, PROC_OF_SYSTEM},   {"uptime", write_uptime, PROC_OF_SYSTEM},
    {"stat", write_processors, PROC_OF_SYSTEM}, {0},
};
