#include "tools/sim/model/tlb.h"

#include <stdlib.h>

#include "tools/sim/host.h"

void tlb_start(struct tlb *tlb, uint32_t size, size_t frames)
{
    *tlb =
        (struct tlb){.size = size, .of_frame = host_alloc(size ? frames : 0, sizeof(struct link))};
    list_init(&tlb->entries);
}

void tlb_stop(struct tlb *tlb)
{
    free(tlb->of_frame);
}

bool tlb_look_up(struct tlb *tlb, size_t frame)
{
    if (tlb->of_frame[frame].next)
        return true;
    if (tlb->used == tlb->size)
        tlb_forget(tlb, (size_t)(tlb->entries.next - tlb->of_frame));
    list_append(&tlb->entries, &tlb->of_frame[frame]);
    tlb->used++;
    return false;
}

void tlb_forget(struct tlb *tlb, size_t frame)
{
    if (!tlb->of_frame[frame].next)
        return;
    list_remove(&tlb->of_frame[frame]);
    tlb->of_frame[frame] = (struct link){0};
    tlb->used--;
}
