#include "mm/core/ram.h"

#include "kernel/base/panic.h"
#include "kernel/lib/string.h"
#include "mm/core/frame.h"

enum { KEPT_FOR_FAULTS = 16 };

extern char kernel_start[], kernel_end[]; /* from linker.ld */

static uint32_t usable, budget; /* frames */

/* The frame table goes just after the kernel's image. Returns where it ends. */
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

uint32_t frames_on_offer(void)
{
    uint32_t in_use = frames_in[FRAME_KERNEL] + frames_in[FRAME_LOCKED];
    uint32_t share = max(96 + usable / 12, in_use + KEPT_FOR_FAULTS);
    return usable - min(share, usable);
}

void frames_set_budget(uint32_t frames)
{
    frames_unspent += (int32_t)(frames - budget);
    budget = frames;
}

uint32_t kernel_pages_left(void)
{
    int32_t for_programs = frames_unspent; /* empty frames that `frames=` keeps for programs */
    return frames_in[FRAME_EMPTY] - (for_programs > 0 ? (uint32_t)for_programs : 0);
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
