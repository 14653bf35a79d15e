/* The eviction assignment's tests in the kernel: one frame, mapped at two addresses, on the real
 * MMU. */
#include "kernel/check/probe.h"

#include "mm/core/home.h"
#include "mm/core/owner.h"
#include "mm/core/reverse_map.h"
#include "mm/io/buffer.h"
#include "mm/resident/release.h"

static const char STALE[] = "The TLB still holds the old entry, so the processor does not look at "
                            "the new one. Change entries only by the functions of pagetable.h.";

static struct space space;
static struct frame *frame;
static struct mapping second;
static struct pte entries[2];

static volatile uint32_t *word(unsigned entry)
{
    return (volatile uint32_t *)entries[entry].address;
}

static void set_up(void)
{
    space.directory = directory_create();
    frame = frame_at(to_physical(kernel_page_alloc()));
    for (unsigned i = 0; i < COUNT_OF(entries); i++) {
        entries[i] = pte_create(space.directory, (1 + 2 * below(100000) + i) * PAGE_SIZE);
        pte_set_present(entries[i], frame_number(frame), true);
    }
    second = (struct mapping){&space, entries[1].address, NULL};
    frame->mapping = (struct mapping){&space, entries[0].address, &second};
    frame->used = frame->dirty = frame->owes_write = false;
    directory_load(space.directory);
}

static void tear_down(void)
{
    frame->mapping = (struct mapping){0};
    frame->used = frame->dirty = frame->owes_write = false;
    pte_clear(entries[0]);
    pte_clear(entries[1]);
    directory_destroy(space.directory);
    kernel_page_free(frame_contents(frame));
}

static void hide(void)
{
    set_up();
    (void)*word(0);
    mapping_hide(entries[0], PAGE_BUFFERED);
    expect(pte_state(entries[0]) == PAGE_BUFFERED && pte_frame(entries[0]) == frame,
           "the entry is PAGE_BUFFERED, and still names its frame",
           "Give pte_set_absent() the state and the frame's number, pte_number().", "it is 0x%08x",
           *entries[0].word);
    expect(frame->used && pte_noted(entries[0], NOTE_SEEN), "a page that was read is still used",
           "The accessed bit was lost. Call keep_accessed() before the entry is rewritten.",
           "used is %d, and the entry is 0x%08x", frame->used, *entries[0].word);
    mapping_hide(entries[0], PAGE_HIDDEN);
    expect(!frame->owes_write, "a page that was only read owes no write",
           "Call keep_dirty() only if pte_is() says that the entry is dirty.", "it owes one");

    *word(1) = 1;
    mapping_hide(entries[1], PAGE_BUFFERED);
    expect(frame->dirty && frame->owes_write, "a page that was written owes a write",
           "The dirty bit was lost. Call keep_dirty() before the entry is rewritten.",
           "dirty is %d, and owes_write %d", frame->dirty, frame->owes_write);
    pte_set_present(entries[1], frame_number(frame), true);
    *word(1) = 2;
    expect(pte_is(entries[1], PTE_DIRTY), "the hidden page had left the TLB", STALE,
           "a write went through without the page table");
    tear_down();
}

static void check_bit(bool (*test_and_clear)(struct frame *), bool write)
{
    expect(!test_and_clear(frame), "false for a page that has not been touched",
           "Return the bit as it was.", "true");
    for (unsigned round = 0; round < 4; round++) {
        (void)*word(round % 2);
        if (write)
            *word(round % 2) = round;
        expect(test_and_clear(frame), "true after each access, through either of two entries",
               round < 2 ? "Look at every mapping of the frame, and not just the first." : STALE,
               "false after access %u", round + 1);
        expect(!test_and_clear(frame), "false when it is asked again at once",
               "Clear the bit in each entry, and in the frame itself.", "true");
    }
    *word(0) = *word(1) = 1;
    test_and_clear(frame);
    expect(!test_and_clear(frame), "one call clears both entries",
           "Do not stop at the first entry that has the bit.", "the second call gave true");
    frame->used = frame->dirty = true;
    expect(test_and_clear(frame), "true if the bit has been saved in the frame",
           "The answer is the entries' bits together with the frame's own.", "false");
}

static void used(void)
{
    set_up();
    check_bit(frame_test_and_clear_used, false);
    expect(pte_noted(entries[0], NOTE_SEEN), "load control still learns of the access",
           "Move the bit with keep_accessed(), which leaves it a note.", "NOTE_SEEN is clear");
    tear_down();
}

static void dirty(void)
{
    set_up();
    check_bit(frame_test_and_clear_dirty, true);
    frame->owes_write = false;
    *word(0) = 1;
    frame_test_and_clear_dirty(frame);
    expect(frame->owes_write, "the page still owes its write when D has been cleared",
           "The dirty bit was lost. Move it with keep_dirty(), and clear only frame->dirty.",
           "owes_write is clear");
    tear_down();
}

/* A resident page that has not been touched, so that its bits play no part. */
static void map_untouched(unsigned mappings)
{
    skip_shutdown = true;
    space.directory = directory_create();
    frame = frame_take_empty();
    frame_set_state(frame, FRAME_RESIDENT);
    for (unsigned i = 0; i < mappings; i++) {
        entries[i] = pte_create(space.directory, (1 + 2 * below(100000) + i) * PAGE_SIZE);
        mapping_add(frame, &space, entries[i]);
        pte_set_present(entries[i], frame_number(frame), true);
    }
}

static void send_away(void)
{
    resident_send_away(frame);
    expect(frame->state == FRAME_CLEAN, "the page buffer has the frame",
           "resident_send_away() must end with buffer_put().", "it is %s",
           frame_state_names[frame->state]);
}

static void evict(void)
{
    map_untouched(1);
    send_away();
    expect(pte_state(entries[0]) == PAGE_BUFFERED, "the victim's entry is PAGE_BUFFERED",
           "Hide each entry with mapping_hide().", "it is 0x%08x", *entries[0].word);
    uint32_t empty = frames_in[FRAME_EMPTY];
    buffer_empty(frame);
    expect(pte_state(entries[0]) == PAGE_DROPPED && !frame_is_mapped(frame),
           "the entry of a page that has no slot is PAGE_DROPPED, and the frame has no mapping",
           "Take each mapping away with mapping_remove().", "the entry is 0x%08x",
           *entries[0].word);
    expect_equal(frames_in[FRAME_EMPTY] - empty, 1, "frames that became empty",
                 "Make it FRAME_EMPTY with frame_set_state(), which keeps the lists and counts.");

    frame = frame_take_empty();
    frame_set_state(frame, FRAME_RESIDENT);
    mapping_add_bare_owner(frame, &space);
    pte_create(space.directory, 0); /* so that a look at the owner's "entry" does no harm */
    resident_send_away(frame);
    expect(!frame->mapping.space,
           "a page that only read() has used has no owner once it is evicted",
           "resident_send_away() must first call mapping_drop_bare_owner().", "it still has one");
}

static uint32_t give_slot(void)
{
    uint32_t slot = 1 + below(100);
    home_give(frame, slot);
    return slot;
}

static void swap(void)
{
    map_untouched(1);
    uint32_t slot = give_slot();
    send_away();
    buffer_empty(frame);
    expect(
        pte_state(entries[0]) == PAGE_SWAPPED && pte_number(entries[0]) == slot,
        "the entry is PAGE_SWAPPED, with the slot's number",
        "The page's entry was not told its slot. After mapping_remove() it is PAGE_DROPPED, which "
        "means zeros: make it PAGE_SWAPPED.",
        "it is 0x%08x, and the slot is %u", *entries[0].word, slot);
    expect_equal(
        swap_users(slot), 1, "the slot's users",
        "A slot counts its users. The entry needs one swap_share(), and the frame must drop "
        "its own count, last, with home_forget().");
}

/* Whatever is done to the first entry is done to the second. */
static void shared(void)
{
    map_untouched(2);
    give_slot();
    send_away();
    expect(pte_state(entries[1]) == pte_state(entries[0]), "both entries of the victim are hidden",
           "Hide every mapping, not just the first.", "they are 0x%08x and 0x%08x",
           *entries[0].word, *entries[1].word);
    buffer_empty(frame);
    expect(*entries[1].word == *entries[0].word && !frame_is_mapped(frame),
           "both entries are taken from the frame, and told the same",
           "Go on until the frame has no mapping. Each removal changes frame->mapping.",
           "they are 0x%08x and 0x%08x", *entries[0].word, *entries[1].word);
}

PROBES({"hide", hide}, {"used", used}, {"dirty", dirty}, {"evict", evict}, {"swap", swap},
       {"shared", shared})
