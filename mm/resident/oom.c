#include "mm/resident/oom.h"

#include "mm/core/reverse_map.h"
#include "mm/core/swap.h"
#include "mm/io/buffer.h"

/* Roughly how many pages a process holds of the memory that has run out. */
static uint32_t pages_used(struct space *space, enum shortage shortage)
{
    uint32_t own_pages = 0;
    uint32_t bytes = space->regions.count * sizeof(struct region);
    for_each_pte (pte, space->directory, 0, USER_TOP) {
        if (pte_has_frame(pte) && pte_frame(pte)->mapping.next)
            bytes += sizeof(struct mapping);
        bool takes_room =
            pte_state(pte) >= PAGE_SWAPPED || region_find(&space->regions, pte.address)->shared;
        own_pages += takes_room && !pte_noted(pte, NOTE_LOCKED);
    }
    if (shortage == OUT_OF_SWAP)
        return own_pages;
    return directory_tables(space->directory) + space->locked + bytes / PAGE_SIZE;
}

void oom_kill(enum shortage shortage)
{
    struct task *victim = current;
    uint32_t most = 0;
    for_each_space (space) {
        if (space->task->killed_by)
            return;
        uint32_t pages = pages_used(space, shortage);
        if (pages > most) {
            victim = space->task;
            most = pages;
        }
    }
    const char *cause = shortage == OUT_OF_KERNEL_MEMORY ? "the kernel's share is used up"
                        : swap_slots                     ? "swap is full"
                                                         : "there is no swap";
    system_counters.oom_kills++;
    task_kill_for(victim, SIGKILL, "out of memory: %s, and it holds the most (%u pages)", cause,
                  most);
}

bool oom_wait_for_kernel_memory(void)
{
    oom_kill(OUT_OF_KERNEL_MEMORY);
    return buffer_wait();
}
