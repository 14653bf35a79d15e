#include "mm/resident/resident.h"

#include "kernel/base/panic.h"
#include "mm/core/owner.h"
#include "mm/io/buffer.h"
#include "mm/io/cleaner.h"
#include "mm/io/compressor.h"
#include "mm/policy/pool.h"
#include "mm/resident/replacement.h"
#include "mm/resident/shares.h"
#include "mm/resident/upcalls.h"

bool resident_memory_is_short;

void resident_withdraw(struct frame *frame)
{
    assert(frame->state == FRAME_RESIDENT);
    pool_remove(pool_of(frame), &frame->page);
    frame->mapping.space->resident--;
    frame->mapping.space->unmapped_pages -= !frame->mapping.address;
}

/* Not inlined, so that gdb needs only one breakpoint to see a page being evicted (marks.h). */
__attribute__((noinline)) void resident_hide(struct space *space, struct pte pte)
{
    PASS_PAGE_MARK(leaving_marks,
                   watch_page_leaving(space, pte.address)); /* `vm watch` stops here */
    space_count_rss(space, pte, false);
    mapping_hide(pte, PAGE_BUFFERED);
}

void resident_evict(struct frame *frame)
{
    for_each_mapping (mapping, frame)
        resident_hide(mapping->space, mapping_pte(mapping));
    resident_withdraw(frame);
    count(frame->mapping.space->task, evictions, 1);
    mapping_drop_bare_owner(frame);
    if (home_is_file(frame->home))
        compressor_take_code(frame);
    buffer_put(frame);
}

void resident_replace_in(struct pool *pool)
{
    resident_evict(replacement_choose(pool));
    resident_memory_is_short = true;
}

/* Makes room for one more page. `pinned` pages are outside the pool, but use up its capacity. */
static void keep_within_capacity(struct pool *pool, uint32_t pinned)
{
    while (pool->size > 0 && pool->size + pinned >= pool->capacity)
        resident_replace_in(pool);
}

void resident_admit(struct frame *frame)
{
    keep_within_capacity(pool_of(frame), 0);
    frame_set_state(frame, FRAME_RESIDENT);
    frame->dirty = frame->owes_write;
    frame->cold = false;
    struct space *owner = frame->mapping.space;
    owner->resident++;
    owner->unmapped_pages += !frame->mapping.address;
    pool_admit(pool_of(frame), &frame->page);
}

void resident_claim(struct space *space, struct pte pte, page_id id)
{
    struct frame *frame = pte_frame(pte);
    if (!frame->object)
        frame->page.id = id;
    if (frame->mapping.next)
        mapping_make_owner(frame, space, pte.address);
    resident_admit(frame);
}

void resident_note_hit(struct frame *frame)
{
    if (frame->state == FRAME_RESIDENT)
        pool_reference(pool_of(frame), &frame->page);
}

bool resident_make_room(struct space *space, page_id id)
{
    struct pool *pool = &space->set->pool;
    uint32_t before = pool->size;
    pool_miss(pool, id);
    keep_within_capacity(pool, current->space->attempt.pages_held);
    if (pool->size == before)
        return false;
    cleaner_run();
    return true;
}

bool resident_replace(struct space *space)
{
    space = space ? space : list_first(&all_spaces, struct space, link);
    if (!space)
        return false;
    struct pool *pool = sets_are_local() ? shares_pool_to_shrink(space) : &space->set->pool;
    if (pool->size == 0)
        return false;
    resident_replace_in(pool);
    return true;
}
