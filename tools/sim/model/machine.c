/* Hits, faults, evictions and the page buffer. */
#include "tools/sim/model/machine.h"

#include <stdlib.h>

#include "mm/policy/ghost.h"
#include "tools/sim/host.h"
#include "tools/sim/model/guard.h"

enum { LOOK_AHEAD = 32 };

struct machine *volatile machine_running;

static bool has_local_sets(const struct machine *machine)
{
    return machine->given->options.scope == SCOPE_LOCAL &&
           machine->policy->allocation != VARIABLE_SHARED;
}

static void add_process(struct machine *machine)
{
    struct process *process = machine->running = &machine->processes[machine->process_count++];
    if (machine->process_count > 1 && !has_local_sets(machine)) {
        process->set = machine->processes->set;
        return;
    }
    uint32_t capacity = machine_capacity(&machine->given->options, 1);
    process->set = host_alloc(1, sizeof *process->set);
    process->set->until_tick = machine->tick;
    if (!pool_start(&process->set->pool, machine->policy, &machine->settings, capacity))
        host_fail(WRONG_USE, "policy=%s has no memory for %u frames", machine->policy->name,
                  capacity);
    process->set->pool.preloading = machine->preloaded < machine->premises->start_count;
    if (!process->set->pool.preloading)
        preload_begin_string(&process->set->pool, machine->given->options.now);
}

/* No set can have more entries in use than there are frames, so the rest need no memory. */
static struct tlb *start_tlb(const struct options *options, uint32_t frames)
{
    struct tlb_settings settings = tlb_settings_of(options);
    settings.ways = min(settings.ways, frames);
    return tlb_create(host_alloc((size_t)tlb_bytes(settings), 1), settings);
}

void machine_start(struct machine *machine, const struct settings *given,
                   const struct premises *premises, const uint32_t *future)
{
    const struct options *options = &given->options;
    const struct policy *policy = options_policy(options);
    uint32_t processes = premises->has_processes ? PROCESSES_MAX : 1;
    uint32_t capacity = machine_capacity(options, processes);
    size_t frames = (size_t)capacity + options->buffer + 1;
    *machine = (struct machine){
        .given = given,
        .premises = premises,
        .policy = policy,
        .settings = options_for_policy(options),
        .processes = host_alloc(processes, sizeof(struct process)),
        .most_resident = capacity,
        .frames = host_alloc(frames, sizeof(struct frame)),
        .time_base = options->now - 1,
        .buffer_length = options->buffer,
        .tick = premises->stated_ticks ? UINT32_MAX : options->tick,
        .future = policy->needs_future ? future : NULL,
    };
    list_init(&machine->free);
    list_init(&machine->buffer);
    machine->tlb = options->tlb ? start_tlb(options, capacity + 1) : NULL;
    machine_running = machine;
    add_process(machine);
    machine_running = NULL;
}

void machine_stop(struct machine *machine)
{
    for (uint32_t i = 0; i < (has_local_sets(machine) ? machine->process_count : 1); i++) {
        pool_stop(&machine->processes[i].set->pool);
        free(machine->processes[i].set);
    }
    free(machine->tlb);
    if (!machine->premises->shows_frames) {
        free(machine->frames);
        machine->frames = NULL;
    }
    free(machine->frame_of);
}

void machine_free(struct machine *machine)
{
    free(machine->frames);
    free(machine->processes);
}

struct counts machine_counts(const struct machine *machine)
{
    struct counts sum = {0};
    for (uint32_t i = 0; i < machine->process_count; i++) {
        const struct counts *counts = &machine->processes[i].counts;
        sum.references += counts->references;
        sum.faults += counts->faults;
        sum.soft_faults += counts->soft_faults;
        sum.evictions += counts->evictions;
        sum.pages_out += counts->pages_out;
        sum.tlb_hits += counts->tlb_hits;
    }
    return sum;
}

static enum frame_state state_of(const struct machine *machine, uint32_t page)
{
    uint32_t ordinal = machine->frame_of[page];
    return ordinal ? machine->frames[ordinal - 1].state : FRAME_FREE;
}

/* The page is resident or buffered. */
static struct frame *find_frame(const struct machine *machine, uint32_t page)
{
    return &machine->frames[machine->frame_of[page] - 1];
}

static struct frame *take_frame(struct machine *machine, uint32_t page)
{
    struct frame *frame = &machine->frames[machine->frames_used];
    if (list_empty(&machine->free)) {
        machine->frames_used++;
    } else {
        frame = container_of(machine->free.next, struct frame, page.link);
        list_remove(&frame->page.link);
    }
    frame->page.id = page;
    frame->owes_write = false;
    frame->owner = (uint16_t)(machine->running - machine->processes);
    machine->frame_of[page] = (uint32_t)(frame - machine->frames) + 1;
    return frame;
}

static void free_frame(struct machine *machine, struct frame *frame)
{
    machine->frame_of[frame->page.id] = 0;
    frame->state = FRAME_FREE;
    list_prepend(&machine->free, &frame->page.link);
}

static void leave_buffer(struct machine *machine, struct frame *frame)
{
    list_remove(&frame->page.link);
    machine->buffered--;
}

void machine_clean(struct machine *machine, struct frame *frame)
{
    machine->processes[frame->owner].counts.pages_out += frame->owes_write;
    frame->owes_write = frame->dirty = false;
}

/* Returns the frame that this pushes out at the other end, or NULL. */
static struct frame *enter_buffer(struct machine *machine, struct frame *frame)
{
    frame->state = FRAME_BUFFERED;
    list_append(&machine->buffer, &frame->page.link);
    if (++machine->buffered <= machine->buffer_length)
        return NULL;
    struct frame *oldest = frame_of_page(first_page(&machine->buffer));
    leave_buffer(machine, oldest);
    return oldest;
}

static inline void withdraw(struct machine *machine, struct frame *frame)
{
    struct process *owner = &machine->processes[frame->owner];
    pool_remove(&owner->set->pool, &frame->page);
    owner->resident--;
    machine->resident--;
    if (machine->tlb)
        tlb_invalidate(machine->tlb, (struct tlb_tag){owner, frame->page.id});
}

static inline void evict(struct machine *machine, struct frame *frame)
{
    withdraw(machine, frame);
    machine->processes[frame->owner].counts.evictions++;
    struct frame *lost = machine->buffer_length ? enter_buffer(machine, frame) : frame;
    if (lost) {
        machine_clean(machine, lost);
        free_frame(machine, lost);
    }
}

void machine_evict(struct machine *machine, struct frame *frame)
{
    evict(machine, frame);
}

/* Local sets that together want more than there is: the largest gives, and of equals the first. */
static struct pool *pool_to_shrink(const struct machine *machine)
{
    const struct process *largest = machine->processes;
    for (uint32_t i = 1; i < machine->process_count; i++)
        if (machine->processes[i].resident > largest->resident)
            largest = &machine->processes[i];
    return &largest->set->pool;
}

static void replace_in(struct machine *machine, struct pool *pool)
{
    guard_renew_patience(machine);
    evict(machine, guard_resident(machine, pool, pool_victim(pool), "its victim"));
}

static void make_room(struct machine *machine, uint32_t page)
{
    struct pool *pool = running_pool(machine);
    pool_miss(pool, page);
    while (pool_full(pool))
        replace_in(machine, pool);
    while (machine->resident >= machine->most_resident)
        replace_in(machine, pool_to_shrink(machine));
}

static void admit(struct machine *machine, struct frame *frame, bool write)
{
    frame->state = FRAME_RESIDENT;
    frame->used = true;
    frame->owes_write |= write;
    frame->dirty = frame->owes_write;
    machine->running->resident++;
    machine->resident++;
    pool_admit(running_pool(machine), &frame->page);
}

/* A buffered page leaves the buffer first, or the victim could push it out. */
static void fault(struct machine *machine, uint32_t page, bool write)
{
    bool soft = state_of(machine, page) == FRAME_BUFFERED;
    machine->running->counts.faults++;
    machine->running->counts.soft_faults += soft;
    if (soft)
        leave_buffer(machine, find_frame(machine, page));
    make_room(machine, page);
    admit(machine, soft ? find_frame(machine, page) : take_frame(machine, page), write);
}

static void hit(struct machine *machine, struct frame *frame, bool write)
{
    frame->used = true;
    frame->dirty |= write;
    frame->owes_write |= write;
    pool_reference(running_pool(machine), &frame->page);
}

static void reference(struct machine *machine, uint32_t page, bool write)
{
    struct process *process = machine->running;
    machine->references++;
    process->counts.references++;
    if (state_of(machine, page) == FRAME_RESIDENT)
        hit(machine, find_frame(machine, page), write);
    else
        fault(machine, page, write);
    if (machine->tlb && state_of(machine, page) == FRAME_RESIDENT)
        process->counts.tlb_hits += tlb_reference(machine->tlb, (struct tlb_tag){process, page},
                                                  page_number(machine->premises->numbers, page));
    if (--process->set->until_tick == 0) {
        process->set->until_tick = machine->tick;
        pool_tick(&process->set->pool);
    }
    machine->resident_sum += machine->resident;
}

static void end_preloading(struct machine *machine)
{
    struct frame *hand = machine->first_hand;
    machine->frames_used = machine->premises->start_frames;
    machine->time_base = machine->given->options.now - 1;
    for (uint32_t i = 0; i < machine->process_count; i++) {
        struct pool *pool = &machine->processes[i].set->pool;
        if (!pool->preloading)
            continue;
        bool has_hand = hand && &machine->processes[hand->owner].set->pool == pool;
        pool_end_preloading(pool, has_hand ? &hand->page : NULL);
        preload_begin_string(pool, machine->given->options.now);
    }
}

/* One step of --start or --state. */
static void preload(struct machine *machine, uint32_t page)
{
    const struct preload *step = &machine->premises->start[machine->preloaded++];
    struct pool *pool = running_pool(machine);
    machine->time_base = preload_time(step, machine->given->options.now);
    if (step->flags & PRELOAD_AGAIN) {
        hit(machine, find_frame(machine, page), false);
    } else {
        if (pool_full(pool) || machine->premises->start_frames > machine->most_resident)
            host_fail(WRONG_USE, "the start fills more frames than the %u that its pages may have",
                      min(pool->capacity, machine->most_resident));
        machine->frames_used = step->frame;
        admit(machine, take_frame(machine, page), step->flags & PRELOAD_DIRTY);
    }
    struct frame *frame = find_frame(machine, page);
    frame->used = step->flags & PRELOAD_USED;
    preload_note(pool, &frame->page, step, machine->given->options.now);
    if (step->flags & PRELOAD_HAND)
        machine->first_hand = frame;
    if (machine->preloaded == machine->premises->start_count)
        end_preloading(machine);
}

static void discard(struct machine *machine, uint32_t page)
{
    if (state_of(machine, page) != FRAME_RESIDENT)
        pool_forget(running_pool(machine), page);
    if (state_of(machine, page) == FRAME_FREE)
        return;
    struct frame *frame = find_frame(machine, page);
    if (frame->state == FRAME_RESIDENT)
        withdraw(machine, frame);
    else
        leave_buffer(machine, frame);
    free_frame(machine, frame);
}

/* Any event but a reference. */
static void happen(struct machine *machine, enum access what, uint32_t index)
{
    if (what == ACCESS_FREE)
        discard(machine, index);
    else if (what == ACCESS_START)
        preload(machine, index);
    else if (what == ACCESS_TICK)
        pool_tick(running_pool(machine));
    else if (index == machine->process_count)
        add_process(machine);
    else
        machine->running = &machine->processes[index];
}

/*
 * Has the host's cache fetch what coming events will need, so that a large memory is nearly as fast
 * as a small one. Unless this is inlined, gcc takes it for a function with no effect and drops it.
 */
__attribute__((always_inline)) static inline void look_ahead(const struct machine *machine,
                                                             const event *now)
{
    __builtin_prefetch(&machine->frame_of[event_page(now[LOOK_AHEAD])]);
    uint32_t ordinal = machine->frame_of[event_page(now[LOOK_AHEAD / 2])];
    const struct frame *frame = &machine->frames[ordinal - (ordinal > 0)];
    __builtin_prefetch(&frame->page.link);
    __builtin_prefetch(&frame->state);

    struct ghosts *ghosts = running_pool(machine)->ghosts; /* which a fault will search */
    if (ghosts) {
        __builtin_prefetch(ghost_chain(ghosts, event_page(now[LOOK_AHEAD])));
        uint32_t first = *ghost_chain(ghosts, event_page(now[LOOK_AHEAD / 2]));
        __builtin_prefetch(&ghosts->entries[ordinal ? 0 : first].id);
    }
}

void machine_play(struct machine *machine, struct batch batch)
{
    machine->frame_of = host_grow_zeroed(machine->frame_of, &machine->page_room, batch.pages + 1,
                                         sizeof *machine->frame_of);
    machine_running = machine;
    for (size_t i = 0; i < batch.count; i++) {
        event e = batch.events[i];
        if (i + LOOK_AHEAD < batch.count)
            look_ahead(machine, &batch.events[i]);
        guard_renew_patience(machine);
        if (event_is_reference(e))
            reference(machine, event_page(e), event_access(e) == ACCESS_WRITE);
        else
            happen(machine, event_access(e), event_page(e));
    }
    machine_running = NULL;
}
