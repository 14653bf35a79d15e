#include "mm/watch/audit.h"

#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "mm/compress/audit.h"
#include "mm/compress/overflow.h"
#include "mm/core/heap.h"
#include "mm/core/home.h"
#include "mm/core/swap.h"
#include "mm/resident/resident.h"
#include "mm/watch/machine_tlb.h"

/* Audits are spaced by their cost, in items. An item is about the work of checking one page. */
enum { ITEMS_PER_FAULT = 64, ITEMS_PER_SPACE = 512 };

static uint32_t items, faults_until_audit;

/* Both arrays are zero between audits. Groups of slots save searching all of swap for a few. */
enum { SLOTS_PER_GROUP = 64 };
static uint8_t *users_found; /* for each slot */
static bool *group_is_used;

static void require(bool holds, const struct frame *frame, const char *rule)
{
    if (!holds)
        panic("check: frame %u (%s) breaks the rule that %s", frame_number(frame),
              frame_state_names[frame->state], rule);
}

static void require_count(uint32_t kept, uint32_t found, const char *what)
{
    if (kept != found)
        panic("check: the count of %s is %u, but there are %u", what, kept, found);
}

static void tally_slot(uint32_t slot)
{
    if (slot >= compress_slots_end())
        panic("check: slot %u breaks the rule that a slot in use is on the disk", slot);
    users_found[slot]++;
    group_is_used[slot / SLOTS_PER_GROUP] = true;
}

/* Compares the tally with the slots' counts, and clears it. */
static void audit_slots(void)
{
    uint32_t on_disk = 0;
    uint32_t compressed = 0;
    for (uint32_t first = 0; first < compress_slots_end(); first += SLOTS_PER_GROUP) {
        if (!group_is_used[first / SLOTS_PER_GROUP])
            continue;
        group_is_used[first / SLOTS_PER_GROUP] = false;
        for (uint32_t slot = first; slot < first + SLOTS_PER_GROUP; slot++) {
            if (!users_found[slot])
                continue;
            if (users_found[slot] != swap_users(slot))
                panic("check: slot %u breaks the rule that its count matches its users: "
                      "it counts %u of %u",
                      slot, swap_users(slot), users_found[slot]);
            users_found[slot] = 0;
            *(slot < swap_slots ? &on_disk : &compressed) += 1;
        }
    }
    require_count(swap_slots_used, on_disk, "swap slots in use");
    items += compress_audit(compressed);
}

/* Returns how many mappings the frame has. */
static uint32_t audit_mappings(struct frame *frame)
{
    uint32_t mappings = 0;
    uint32_t locks = 0;
    for_each_mapping (mapping, frame) {
        struct pte pte = mapping_pte(mapping);
        require(pte_has_frame(pte) && pte_frame(pte) == frame, frame,
                "each of its mappings has an entry that names it");
        require(pte_state(pte) == PAGE_BUFFERED || frame_is_resident(frame), frame,
                "a page is present only while it is resident");
        const struct region *region = region_find(&mapping->space->regions, pte.address);
        require(region, frame, "each of its mappings lies in a region");
        require(!pte_is(pte, PTE_WRITABLE) || region->shared || frame_is_exclusive(frame), frame,
                "a shared page is never writable through a private mapping");
        require(frame->object ? region->object == frame->object &&
                                    region_index(region, pte.address) == frame_index(frame)
                              : !region->shared,
                frame, "a mapping of an object shows that object's page");
        locks += pte_noted(pte, NOTE_LOCKED);
        mappings++;
    }
    require(locks == frame->locks, frame, "its lock count matches its entries");
    return mappings;
}

static void audit_state(struct frame *frame)
{
    enum frame_state state = frame->state;
    require((frame->locks > 0) == (state == FRAME_LOCKED) &&
                (!frame->held || frame_is_pinned(frame)),
            frame, "a pinned frame is never evicted");
    if (state <= FRAME_LOADING)
        require(!frame_is_mapped(frame) && !frame->object && !frame->in_flight &&
                    (!frame->home || state == FRAME_LOADING),
                frame, "a frame that holds no page is in use by none");
    if (state == FRAME_RESIDENT)
        require(frame->mapping.space, frame, "a resident page has an owner");
    else
        require(frame->mapping.address || !frame->mapping.space, frame,
                "only a resident page has an owner that does not map it");
    if (state == FRAME_RESIDENT || state == FRAME_MODIFIED)
        require(frame_is_mapped(frame) || frame->object, frame,
                "a resident or modified page is mapped, or is an object's");
    if (frame->object)
        require(object_frame(frame->object, frame_index(frame)) == frame, frame,
                "its object knows that it holds the page");
    if (state == FRAME_CLEAN)
        require(!frame->owes_write && !frame->in_flight, frame,
                "the free list holds only clean pages");
    if (state == FRAME_MODIFIED)
        require(frame->owes_write && !frame->in_flight, frame, "only dirty pages are written");
    if (state == FRAME_WRITING)
        require(frame->in_flight, frame, "a frame in I/O has a request");
    if (frame->home)
        require(home_find_frame(frame->home) == frame, frame,
                "a page on disk is in one frame at most");
}

static void audit_list(enum frame_state state)
{
    uint32_t listed = 0;
    list_for_each (frame, &frame_lists[state], struct frame, page.link)
        require(frame->state == state && listed++ < frames_in[state], frame,
                "each frame is in exactly one state, and on that state's list");
    require_count(frames_in[state], listed, "frames on a list");
}

/* Returns how many mappings the frames have in all. */
static uint32_t audit_frames(void)
{
    uint32_t found[FRAME_STATES] = {0};
    uint32_t unmapped = 0;
    uint32_t mappings = 0;
    for_each_frame (frame) {
        found[frame->state]++;
        if (frame->state <= FRAME_KERNEL && !frame->mapping.space && !frame->object && !frame->home)
            continue;
        audit_state(frame);
        if (home_is_slot(frame->home))
            tally_slot(frame->home);
        mappings += audit_mappings(frame);
        unmapped += frame->state == FRAME_RESIDENT && !frame->mapping.address;
        if (frame->state == FRAME_RESIDENT)
            require(frame->page.link.next != &frame->page.link &&
                        frame->page.link.next->prev == &frame->page.link,
                    frame, "the policy keeps each of its pages on a list");
    }
    for (unsigned state = 0; state < FRAME_STATES; state++)
        require_count(frames_in[state], found[state], frame_state_names[state]);
    uint32_t unmapped_counted = 0;
    for_each_space (space)
        unmapped_counted += space->unmapped_pages;
    require_count(unmapped_counted, unmapped, "pages that their owners do not map");
    audit_list(FRAME_MODIFIED);
    audit_list(FRAME_CLEAN);
    audit_list(FRAME_COMPRESSED);
    return mappings;
}

/* Returns how many of its entries name a frame. */
static uint32_t audit_space(struct space *space)
{
    uint32_t entries = 0;
    uint32_t owned = space->unmapped_pages;
    uint32_t working = 0;
    items += ITEMS_PER_SPACE;
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        items++;
        working += pte_noted(pte, NOTE_WORKING);
        if (pte_state(pte) == PAGE_SWAPPED)
            tally_slot(pte_number(pte));
        if (!pte_has_frame(pte))
            continue;
        struct frame *frame = pte_frame(pte);
        const struct region *region = region_find(&space->regions, pte.address);
        require(frame_is_mapped(frame), frame, "a frame that an entry names leads back to it");
        require(region && (!pte_is(pte, PTE_WRITABLE) || region->rights & MAY_WRITE), frame,
                "an entry allows no more than its region");
        owned += frame->state == FRAME_RESIDENT && frame->mapping.space == space &&
                 frame->mapping.address == pte.address;
        entries++;
    }
    require_count(space->resident, owned, "a process's resident pages");
    require_count(space->working_set, working, "a process's working-set pages");
    require_count(space->set->pool.size, sets_are_local() ? owned : frames_in[FRAME_RESIDENT],
                  "pages in the policy's pool");
    return entries;
}

static void audit_object(const struct object *object)
{
    for_each_stored_page (index, object) {
        const struct frame *frame = object_frame(object, index);
        items++;
        if (frame)
            require(frame->object == object && frame_index(frame) == index, frame,
                    "a frame that an object names holds that page of it");
        else
            tally_slot(object_home(object, index));
    }
}

void audit_init(void)
{
    if (!options.check)
        return;
    uint32_t groups = divide_up(swap_slots_end(), SLOTS_PER_GROUP);
    users_found = heap_alloc(groups * SLOTS_PER_GROUP);
    group_is_used = heap_alloc(groups);
    assert(users_found && group_is_used);
}

void audit_now(void)
{
    if (!options.check)
        return;
    time_stop();
    items = frame_table_size / 4;
    uint32_t mappings = audit_frames();
    uint32_t entries = 0;
    for_each_space (space)
        entries += audit_space(space);
    require_count(mappings, entries, "entries that name a frame");
    for_each_object (object)
        audit_object(object);
    if (machine_tlb)
        machine_tlb_audit();
    overflow_visit_slots(tally_slot);
    audit_slots();
    faults_until_audit = items / ITEMS_PER_FAULT;
    time_resume();
}

void audit_now_and_then(void)
{
    if (options.check && !faults_until_audit--)
        audit_now();
}
