#include "mm/watch/snapshot.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/sched/sched.h"
#include "mm/core/reverse_map.h"
#include "mm/resident/sets.h"

static const char *separator;

static void begin_list(const char *name)
{
    host_printf(",\"%s\":[", name);
    separator = "";
}

static void next_item(void)
{
    host_printf("%s", separator);
    separator = ",";
}

static void send_space(const struct space *space)
{
    uint32_t swapped = 0;
    for_each_pte (pte, space->directory, 0, USER_TOP)
        swapped += pte_state(pte) == PAGE_SWAPPED;
    host_printf(",\"resident\":%u,\"working_set\":%u,\"locked\":%u,\"swapped\":%u", space->resident,
                space->working_set, space->locked, swapped);
    struct pool *pool = &space->set->pool;
    if (pool->policy->has_hand && pool->size)
        host_printf(",\"hand\":%u", frame_number(frame_of(page_under_hand(pool))));
}

static void send_processes(void)
{
    begin_list("processes");
    for_each_task (task) {
        next_item();
        host_printf("{\"pid\":%d,\"state\":\"%s\",\"faults\":%llu,\"name\":", task->pid,
                    task_state_name(task), task->counters.faults);
        host_string(task->name);
        if (task->space)
            send_space(task->space);
        host_printf("}");
    }
    host_printf("]");
}

/* The page number is the owner's, and 0 if the owner has only read or written it as a file. */
static void send_frame(struct frame *frame)
{
    next_item();
    host_printf("[%u,%u,%d,%d,%u,%u", frame_number(frame), frame->state, frame_used(frame),
                frame_dirty(frame), frame->page.loaded, frame->mapping.address / PAGE_SIZE);
    for (const struct mapping *mapping = &frame->mapping; mapping && mapping->space;
         mapping = mapping->next)
        host_printf(",%d", mapping->space->task->pid);
    host_printf("]");
}

/* The free and the modified list come last, each in its own order. */
static void send_frames(void)
{
    begin_list("frame_states");
    for (unsigned state = 0; state < FRAME_STATES; state++) {
        next_item();
        host_string(frame_state_names[state]);
    }
    host_printf("]");

    begin_list("frames");
    for_each_frame (frame)
        if (frame->state > FRAME_KERNEL && frame->state != FRAME_CLEAN &&
            frame->state != FRAME_MODIFIED)
            send_frame(frame);
    for_each_page (page, &frame_lists[FRAME_CLEAN])
        send_frame(frame_of(page));
    for_each_page (page, &frame_lists[FRAME_MODIFIED])
        send_frame(frame_of(page));
    host_printf("]");
}

static void send_walk(const struct space *space, vaddr address)
{
    static const char *const places[] = {
        [PAGE_UNTOUCHED] = "untouched", [PAGE_DROPPED] = "dropped", [PAGE_SWAPPED] = "swapped",
        [PAGE_BUFFERED] = "buffered",   [PAGE_HIDDEN] = "hidden",   [PAGE_PRESENT] = "present"};
    host_printf(",\"walk\":{\"pid\":%d,\"address\":%u,\"directory\":%u,\"pde\":%u",
                space->task->pid, address, to_physical(space->directory),
                space->directory->entries[address >> 22]);
    struct pte pte = pte_find(space->directory, address);
    if (pte.word)
        host_printf(",\"pte\":%u,\"where\":\"%s\",\"notes\":{\"seen\":%u,\"working\":%u,"
                    "\"locked\":%u}",
                    *pte.word, places[pte_state(pte)], NOTE_SEEN, NOTE_WORKING, NOTE_LOCKED);
    host_printf("}");
}

void snapshot_send(int pid, vaddr address)
{
    nanoseconds now = time_now();
    host_printf("state {\"now_us\":%llu,\"user_us\":%llu,\"faults\":%llu,\"budget\":%u,\"load\":%u,"
                "\"swap_used\":%u,\"swap_slots\":%u,\"ram_frames\":%u,\"policy\":",
                now / MICROSECOND, cpu_use.user / MICROSECOND, system_counters.faults,
                options.frames, options.load, swap_slots_used, swap_slots, frame_table_size);
    host_string(options_policy(&options)->name);
    send_processes();
    send_frames();
    for_each_task (task)
        if (task->pid == pid && task->space && address < USER_TOP)
            send_walk(task->space, address);
    host_printf("}\n");
}
