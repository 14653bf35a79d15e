#include "mm/fetch/fetch.h"

#include "mm/core/home.h"
#include "mm/io/buffer.h"
#include "mm/resident/reclaim.h"

uint32_t fetch_home(const struct fault *fault)
{
    if (pte_state(fault->pte) == PAGE_SWAPPED)
        return pte_number(fault->pte);
    return fault->object ? object_home(fault->object, fault->index) : 0;
}

struct frame *fetch_take_frame(uint32_t home)
{
    struct frame *frame = buffer_take();
    home_give(frame, home);
    return frame;
}

enum outcome fetch_into(struct frame *frame, uint32_t home, struct fault *fault)
{
    struct page_read page = {home, frame_contents(frame)};
    fault->was_compressed = !home_place(home);
    enum read_result result = home_read(fault->object, &page, 1);
    bool moved = frame->home && fetch_home(fault) != home; /* its file was truncated meanwhile */
    if (result == READ_OK && !moved) {
        fault->frame = frame;
        return SERVED;
    }
    buffer_discard(frame);
    if (moved)
        return TRY_AGAIN;
    if (!fault_is_file_access(fault) && !fault->ahead)
        task_kill_for(current, SIGBUS, "the page at 0x%08x %s %s", fault->pte.address,
                      result == READ_CHANGED ? "came back changed from" : "cannot be read from",
                      home_is_slot(home) ? "swap" : "the program disk");
    return FAILED;
}

enum outcome fetch_page(struct fault *fault)
{
    uint32_t home = fetch_home(fault);
    if (!reclaim_frames(fault->space, 1))
        return FAILED;
    if (fetch_home(fault) != home || home_find_frame(home)) /* moved or read during the sleep */
        return TRY_AGAIN;
    return fetch_into(fetch_take_frame(home), home, fault);
}
