/* All of memory as one `state` record: every process, and every frame that holds a user's page. */
#include "mm/watch/viewer.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "mm/compress/compress.h"
#include "mm/core/reverse_map.h"
#include "mm/resident/sets.h"
#include "mm/watch/machine_tlb.h"

/* Where a page is: what its entry says, or else that it is in the compressed pool. */
enum { PAGE_COMPRESSED = PAGE_PRESENT + 1 };
static const char *const places[] = {
    [PAGE_UNTOUCHED] = "untouched",  [PAGE_DROPPED] = "dropped", [PAGE_SWAPPED] = "swapped",
    [PAGE_BUFFERED] = "buffered",    [PAGE_HIDDEN] = "hidden",   [PAGE_PRESENT] = "present",
    [PAGE_COMPRESSED] = "compressed"};

static unsigned place_of(struct pte pte)
{
    bool is_in_pool = pte_state(pte) == PAGE_SWAPPED && swap_is_compressed(pte_number(pte)) &&
                      !compressed_is_on_disk(compressed_page(pte_number(pte)));
    return is_in_pool ? PAGE_COMPRESSED : pte_state(pte);
}

static void send_space(const struct space *space)
{
    uint32_t pages_in[COUNT_OF(places)] = {0};
    for_each_pte (pte, space->directory, 0, USER_TOP)
        pages_in[place_of(pte)]++;
    host_printf(
        ",\"resident\":%u,\"working_set\":%u,\"locked\":%u,\"swapped\":%u,\"compressed\":%u",
        space->resident, space->working_set, space->locked, pages_in[PAGE_SWAPPED],
        pages_in[PAGE_COMPRESSED]);
    struct pool *pool = &space->set->pool;
    if (pool->policy->has_hand && pool->size)
        host_printf(",\"hand\":%u", frame_number(frame_of(page_under_hand(pool))));
}

static void send_process(const struct task *task)
{
    host_printf(",{\"pid\":%d,\"state\":\"%s\",\"faults\":%llu,\"name\":\"%s\"", task->pid,
                task_state_name(task), task->counters.faults, task->name);
    if (task->space)
        send_space(task->space);
    host_printf("}");
}

/* The page number is the owner's, and 0 if the owner has only read or written it as a file. */
static void send_frame(struct frame *frame)
{
    host_printf(",[%u,%u,%d,%d,%u,%u", frame_number(frame), frame->state, frame_used(frame),
                frame_dirty(frame), frame->page.loaded, frame->mapping.address / PAGE_SIZE);
    for (const struct mapping *mapping = &frame->mapping; mapping && mapping->space;
         mapping = mapping->next)
        host_printf(",%d", mapping->space->task->pid);
    host_printf("]");
}

/* The free and the modified list come last, each in its own order. */
static void send_frames(void)
{
    host_strings("frame_states", frame_state_names, FRAME_STATES);
    host_printf(",\"frames\":[");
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
    host_printf(",\"walk\":{\"pid\":%d,\"address\":%u,\"directory\":%u,\"pde\":%u",
                space->task->pid, address, to_physical(space->directory),
                space->directory->entries[address >> 22]);
    struct pte pte = pte_find(space->directory, address);
    if (pte.word)
        host_printf(",\"pte\":%u,\"where\":\"%s\",\"notes\":{\"seen\":%u,\"working\":%u,"
                    "\"locked\":%u}",
                    *pte.word, places[place_of(pte)], NOTE_SEEN, NOTE_WORKING, NOTE_LOCKED);
    host_printf("}");
}

static const char *kind_of(const struct space *space, const struct region *region)
{
    if (region->object)
        return "object";
    if (region->start < space->heap_end && region->end > space->heap_start)
        return "heap";
    if (region->end == page_up(space->heap_start))
        return "bss";
    return region->start >= STACK_BOTTOM ? "stack" : "anonymous";
}

static void send_region(const struct space *space, const struct region *region)
{
    host_printf(",[%u,%u,\"%c%c%c\",%d,\"%s\",\"%s\"]", region->start, region->end,
                region->rights & MAY_READ ? 'r' : '-', region->rights & MAY_WRITE ? 'w' : '-',
                region->rights & MAY_EXECUTE ? 'x' : '-', region->shared, kind_of(space, region),
                region->object ? region->object->name : "");
}

/* Sends each entry that is not empty. Neighbours with the same state and no frame are one run. */
static void send_runs(const struct page_directory *directory)
{
    struct pte first = pte_next(directory, 0, USER_TOP);
    while (first.word) {
        vaddr end = first.address + PAGE_SIZE;
        while (!pte_has_frame(first) && end < USER_TOP && pte_state(first) != PAGE_UNTOUCHED &&
               place_of(pte_find(directory, end)) == place_of(first))
            end += PAGE_SIZE;
        host_printf(",[%u,%u,%u,%u]", first.address / PAGE_SIZE, (end - first.address) / PAGE_SIZE,
                    place_of(first), pte_has_frame(first) ? pte_number(first) : 0);
        first = pte_next(directory, end, USER_TOP);
    }
}

/* The space's regions, the directory's entries that are present, and the tables' entries. */
static void send_map(struct space *space)
{
    const struct page_directory *directory = space->directory;
    host_printf(",\"map\":{\"pid\":%d", space->task->pid);
    host_strings("places", places, COUNT_OF(places));
    host_printf(",\"regions\":[");
    for_each_region (region, &space->regions)
        send_region(space, region);
    host_printf("],\"tables\":[");
    for (uint32_t i = 0; i < USER_TOP / PAGE_SIZE / COUNT_OF(directory->entries); i++)
        if (directory->entries[i] & PTE_PRESENT)
            host_printf(",[%u,%u]", i, directory->entries[i]);
    host_printf("],\"runs\":[");
    send_runs(directory);
    host_printf("]}");
}

/* The entries that are filled: each one's index, process, page and frame. */
static void send_tlb(void)
{
    host_printf(",\"tlb\":{\"size\":%u,\"ways\":%u,\"entries\":[", machine_tlb->size,
                machine_tlb->settings.ways);
    for (uint32_t i = 0; i < machine_tlb->size; i++) {
        struct tlb_tag tag = machine_tlb->entries[i].tag;
        const struct space *space = tag.space;
        if (!space)
            continue;
        struct pte pte = pte_of(tag);
        host_printf(",[%u,%d,%u,%u]", i, space->task->pid, tag.page,
                    pte_has_frame(pte) ? pte_number(pte) : 0);
    }
    host_printf("]}");
}

void snapshot_send(int pid, vaddr address)
{
    host_printf("state {\"now_us\":%llu,\"user_us\":%llu,\"faults\":%llu,\"budget\":%u,\"load\":%u,"
                "\"swap_used\":%u,\"swap_slots\":%u,\"ram_frames\":%u,\"policy\":\"%s\"",
                time_now() / MICROSECOND, cpu_use.user / MICROSECOND, system_counters.faults,
                options.frames, options.load, swap_slots_used, swap_slots, frame_table_size,
                options_policy(&options)->name);
    host_printf(",\"tlb_misses\":%llu,\"disk_reads\":%llu,\"compress\":%u,\"processes\":[",
                system_counters.tlb_misses, system_counters.disk_reads, options.compress);
    for_each_task (task)
        send_process(task);
    host_printf("]");
    send_frames();
    if (machine_tlb)
        send_tlb();
    for_each_task (task) {
        if (task->pid != pid || !task->space)
            continue;
        send_map(task->space);
        if (address < USER_TOP)
            send_walk(task->space, address);
    }
    host_printf("}\n");
}
