#include "mm/core/frame.h"

#include "kernel/base/counters.h"
#include "kernel/base/panic.h"
#include "kernel/lib/string.h"

enum { KEPT_FOR_FAULTS = 16 };

struct frame *frame_table;
uint32_t frame_table_size;
uint32_t frames_in[FRAME_STATES];
struct link frame_lists[FRAME_STATES];

const char *const frame_state_names[FRAME_STATES] = {
    "reserved", "empty",    "kernel",  "loading", "resident",   "held",
    "locked",   "modified", "writing", "clean",   "compressed",
};

#define TO(state) (1U << FRAME_##state)
#define TO_BUFFER (TO(MODIFIED) | TO(WRITING) | TO(CLEAN) | TO(EMPTY))

static const uint16_t legal_steps[FRAME_STATES] = {
    [FRAME_RESERVED] = TO(EMPTY),
    [FRAME_EMPTY] = TO(KERNEL) | TO(LOADING) | TO(COMPRESSED),
    [FRAME_KERNEL] = TO(EMPTY),
    [FRAME_LOADING] = TO(RESIDENT) | TO(LOCKED) | TO(CLEAN) | TO(EMPTY),
    [FRAME_RESIDENT] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_HELD] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_LOCKED] = TO(RESIDENT) | TO(HELD) | TO(LOCKED) | TO_BUFFER,
    [FRAME_MODIFIED] = TO(RESIDENT) | TO(WRITING) | TO(CLEAN) | TO(EMPTY),
    [FRAME_WRITING] = TO(RESIDENT) | TO_BUFFER,
    [FRAME_CLEAN] = TO(RESIDENT) | TO(EMPTY),
    [FRAME_COMPRESSED] = TO(EMPTY),
};

int32_t frames_unspent;

static uint32_t usable, budget;

extern char kernel_start[], kernel_end[]; /* from linker.ld */

static bool has_list(enum frame_state state)
{
    return state == FRAME_EMPTY || state == FRAME_MODIFIED || state >= FRAME_CLEAN;
}

static bool is_in_budget(enum frame_state state)
{
    return state > FRAME_KERNEL && state != FRAME_LOCKED;
}

void frame_set_state(struct frame *frame, enum frame_state state)
{
    if (!(legal_steps[frame->state] >> state & 1))
        panic("frame %u may not go from %s to %s", frame_number(frame),
              frame_state_names[frame->state], frame_state_names[state]);
    if (has_list(frame->state))
        list_remove(&frame->page.link);
    /* Programs take empty frames from the head, so a victim's frame is the next to be filled. */
    if (state == FRAME_EMPTY && frame->state > FRAME_KERNEL)
        list_prepend(&frame_lists[state], &frame->page.link);
    else if (has_list(state))
        list_append(&frame_lists[state], &frame->page.link);
    if (state == FRAME_EMPTY && frame->prepaged) { /* it was read ahead, and never asked for */
        system_counters.prepaged_wasted++;
        frame->prepaged = false;
    }
    frames_unspent += is_in_budget(frame->state) - is_in_budget(state);
    frames_in[frame->state]--;
    frames_in[state]++;
    frame->state = state;
}

/* The table goes just after the kernel's image. Returns where it ends. */
static paddr place_table(const struct boot_info *boot)
{
    paddr start = page_up(to_physical(kernel_end));
    paddr room_end = 0;
    for (const struct ram_range *ram = boot->ram; ram < boot->ram + boot->ram_ranges; ram++) {
        frame_table_size = max(frame_table_size, ram->end >> PAGE_SHIFT);
        if (ram->start <= start && start < ram->end)
            room_end = ram->end;
    }
    frame_table = from_physical(start);
    paddr end = page_up(to_physical(frame_table + frame_table_size));
    if (end > room_end)
        panic("too little memory above 1 MiB for the frame table");
    memset(frame_table, 0, end - start);
    return end;
}

void frames_init(const struct boot_info *boot)
{
    for (unsigned state = 0; state < FRAME_STATES; state++)
        list_init(&frame_lists[state]);
    paddr table_end = place_table(boot);
    frames_in[FRAME_RESERVED] = frame_table_size;

    for (const struct ram_range *ram = boot->ram; ram < boot->ram + boot->ram_ranges; ram++) {
        for (paddr at = max(ram->start, PAGE_SIZE); at < ram->end; at += PAGE_SIZE) {
            bool taken = at >= to_physical(kernel_start) && at < table_end;
            if (!taken && frame_at(at)->state == FRAME_RESERVED)
                frame_set_state(frame_at(at), FRAME_EMPTY);
        }
    }
    usable = frames_in[FRAME_EMPTY];
}

static uint32_t kernel_pages_in_use(void)
{
    return frames_in[FRAME_KERNEL] + frames_in[FRAME_LOCKED];
}

uint32_t frames_on_offer(void)
{
    uint32_t share = max(96 + usable / 12, kernel_pages_in_use() + KEPT_FOR_FAULTS);
    return usable - min(share, usable);
}

void frames_set_budget(uint32_t frames)
{
    frames_unspent += (int32_t)(frames - budget);
    budget = frames;
}

struct frame *frame_take_empty(void)
{
    assert(frames_unspent > 0);
    struct frame *frame = frame_first(FRAME_EMPTY);
    frame_set_state(frame, FRAME_LOADING);
    frame->used = frame->dirty = frame->owes_write = frame->cold = false;
    return frame;
}

uint32_t kernel_pages_left(void)
{
    int32_t promised = frames_unspent;
    return frames_in[FRAME_EMPTY] - (promised > 0 ? (uint32_t)promised : 0);
}

bool kernel_can_spare(uint32_t pages)
{
    return kernel_pages_left() >= pages + KEPT_FOR_FAULTS;
}

void *kernel_page_alloc(void)
{
    if (!kernel_pages_left())
        return NULL;
    struct frame *frame = container_of(frame_lists[FRAME_EMPTY].prev, struct frame, page.link);
    frame_set_state(frame, FRAME_KERNEL);
    page_zero(frame_contents(frame));
    return frame_contents(frame);
}

void kernel_page_free(void *page)
{
    assert(frame_at(to_physical(page))->state == FRAME_KERNEL);
    frame_set_state(frame_at(to_physical(page)), FRAME_EMPTY);
}

/* An emulator runs wide stores faster than `rep stosl`. XMM0 is the program's: put it back. */
void page_zero(void *page)
{
    uint32_t saved[4];
    __asm__ volatile("movups %%xmm0, %0; xorps %%xmm0, %%xmm0\n"
                     "1: .rept 16; movaps %%xmm0, (%1); add $16, %1; .endr\n"
                     "test $0xfff, %1; jnz 1b\n"
                     "movups %0, %%xmm0"
                     : "=m"(saved), "+r"(page)
                     :
                     : "memory", "cc");
}
