/* What mm/policy/policy.h and pool.h ask of whoever runs a policy, as the simulator supplies it. */
#include <stdio.h>
#include <stdlib.h>

#include "tools/sim/host.h"
#include "tools/sim/model/guard.h"

static struct frame *look_at(struct page *page)
{
    guard_count_look(machine_running);
    return frame_of_page(page);
}

static bool test_and_clear(bool *bit)
{
    bool was_set = *bit;
    *bit = false;
    return was_set;
}

bool page_used(struct page *page)
{
    return look_at(page)->used;
}

bool page_dirty(struct page *page)
{
    return look_at(page)->dirty;
}

bool page_test_and_clear_used(struct page *page)
{
    return test_and_clear(&look_at(page)->used);
}

bool page_test_and_clear_dirty(struct page *page)
{
    return test_and_clear(&look_at(page)->dirty);
}

void page_ignore_first_use(struct page *page)
{
    look_at(page)->used = false;
}

vtime faulting_time(void)
{
    return machine_running->time_base + (vtime)machine_running->running->counts.references;
}

vtime page_owner_time(struct page *page)
{
    const struct process *owner = &machine_running->processes[frame_of_page(page)->owner];
    return machine_running->time_base + (vtime)owner->counts.references;
}

uint32_t page_frame_order(struct page *page)
{
    return (uint32_t)(frame_of_page(page) - machine_running->frames);
}

/* A reference needs only its own page. */
bool page_is_needed(struct page *page)
{
    (void)page;
    return false;
}

bool page_is_shielded(struct page *page)
{
    (void)page;
    return false;
}

/* The write takes no time. */
bool page_queue_write(struct page *page)
{
    struct machine *machine = machine_running;
    machine_clean(machine,
                  guard_resident(machine, NULL, page, "a page that it queues for writing"));
    return true;
}

void page_release(struct pool *pool, struct page *page)
{
    struct machine *machine = machine_running;
    machine_evict(machine, guard_resident(machine, pool, page, "a page that it releases"));
}

/* There is no other process to suspend. */
void memory_overcommitted(void)
{
}

uint32_t page_next_use(void)
{
    const struct machine *machine = machine_running;
    uint64_t position = machine->preloaded + machine->references;
    if (!machine->future || position == 0)
        guard_fail(machine, "page_next_use() needs .needs_future, and a reference under way");
    return machine->future[position - 1];
}

/* Standard output has the results. */
void policy_print(const char *format, ...)
{
    struct message line = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&line, format, arguments);
    va_end(arguments);
    bool ended = line.length && line.text[line.length - 1] == '\n';
    fprintf(stderr, "%s%s", line.text, ended ? "" : "\n");
}

void *policy_memory_alloc(size_t size)
{
    return host_try_alloc(1, size);
}

void policy_memory_free(void *memory)
{
    free(memory);
}
