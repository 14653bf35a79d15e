#include "mm/resident/sets.h"

#include "kernel/base/settings.h"
#include "mm/core/heap.h"
#include "mm/policy/pool.h"
#include "mm/resident/resident.h"

static struct policy_settings settings;
static struct resident_set *shared_set; /* NULL when each space has its own */
static uint32_t quota;

bool sets_are_local(void)
{
    return shared_set == NULL;
}

bool sets_are_shares(void)
{
    return options.load && options.quota && !option_given(&options, OPTION_quota);
}

uint32_t sets_quota(void)
{
    return quota;
}

static struct resident_set *set_create(const struct options *wanted, uint32_t capacity)
{
    struct resident_set *set = heap_alloc(sizeof *set);
    capacity = capacity ? capacity : wanted->frames;
    if (set && pool_start(&set->pool, options_policy(wanted), &settings, capacity))
        return set;
    heap_free(set);
    return NULL;
}

static void set_destroy(struct resident_set *set)
{
    if (set)
        pool_stop(&set->pool);
    heap_free(set);
}

bool sets_join(struct space *space)
{
    space->set = shared_set ? shared_set : set_create(&options, quota);
    return space->set != NULL;
}

void sets_leave(struct space *space)
{
    if (space->set != shared_set)
        set_destroy(space->set);
}

void sets_shutdown(void)
{
    set_destroy(shared_set);
    shared_set = NULL;
}

void sets_adjust(const struct options *wanted)
{
    settings = options_for_policy(wanted);
}

/* Gives each space a `next_set` of its own: all of them, or none. */
static bool make_next_sets(const struct options *wanted, uint32_t capacity)
{
    bool made = true;
    for_each_space (space) {
        space->next_set = set_create(wanted, capacity);
        made &= space->next_set != NULL;
    }
    if (!made)
        for_each_space (space)
            set_destroy(space->next_set);
    return made;
}

static bool rebuild(const struct options *wanted, uint32_t new_quota)
{
    bool shared =
        wanted->scope == SCOPE_GLOBAL || options_policy(wanted)->allocation == VARIABLE_SHARED;
    struct resident_set *next_shared = shared ? set_create(wanted, new_quota) : NULL;
    if (shared ? !next_shared : !make_next_sets(wanted, new_quota))
        return false;
    quota = new_quota;

    struct link pages = LIST_INIT(pages);
    for_each_frame (frame) {
        if (frame->state == FRAME_RESIDENT) {
            resident_withdraw(frame);
            list_append(&pages, &frame->page.link);
        }
    }
    for_each_space (space) {
        sets_leave(space);
        space->set = shared ? next_shared : space->next_set;
    }
    set_destroy(shared_set);
    shared_set = next_shared;
    for_each_page (page, &pages) {
        list_remove(&page->link);
        resident_admit(frame_of(page));
    }
    return true;
}

bool sets_rebuild(const struct options *wanted)
{
    return rebuild(wanted, wanted->quota);
}

bool sets_is_first_in_job(const struct task *task, bool (*counts)(const struct task *))
{
    list_for_each (relative, &task->in_job, struct task, in_job)
        if (relative->pid < task->pid && counts(relative))
            return false;
    return true;
}

static void change_quota(uint32_t new_quota)
{
    if (!policy_can_resize(options_policy(&options))) {
        rebuild(&options, new_quota);
        return;
    }
    quota = new_quota;
    for_each_space (space) {
        while (space->set->pool.size > quota)
            resident_replace_in(&space->set->pool);
        pool_resize(&space->set->pool, quota);
    }
}

void sets_share_out(void)
{
    uint32_t jobs = 0;
    if (sets_are_shares())
        for_each_task (task)
            jobs += task_needs_memory(task) && sets_is_first_in_job(task, task_needs_memory);
    uint32_t share = max(options.quota, jobs ? (options.frames - options.buffer) / jobs : 0);
    if (share != quota)
        change_quota(share);
}
