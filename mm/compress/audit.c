#include "mm/compress/audit.h"

#include "kernel/base/time.h"
#include "kernel/lib/string.h"
#include "mm/compress/compress.h"

static void require(bool holds, const char *rule)
{
    if (!holds)
        panic("check: the compressed pool breaks the rule that %s", rule);
}

/* Returns how many chunks the page has. */
static uint32_t audit_chain(struct compressed_page *stored)
{
    uint32_t chunks = 0;
    for (struct chunk **pointer = &stored->chunks; *pointer; pointer = &(*pointer)->next) {
        require(frame_at(to_physical(*pointer))->state == FRAME_COMPRESSED,
                "each chunk is in one of its frames");
        require((*pointer)->pointer == pointer, "each chunk leads back to what points to it");
        chunks++;
    }
    require(chunks == divide_up(stored->how.size, CHUNK_BYTES) || (!chunks && stored->where),
            "a page has just the chunks that it needs, or is on the disk");
    require(!chunks || stored->link.next->prev == &stored->link, "each of its pages is on a list");
    return chunks;
}

uint32_t compress_audit(uint32_t slots_named)
{
    uint32_t slots = 0;
    uint32_t chunks = 0;
    for (uint32_t slot = swap_first_compressed(); slot < compress_slots_end(); slot++) {
        if (compressed_users(slot)) {
            slots++;
            chunks += audit_chain(compressed_page(slot));
        }
    }
    require(slots == slots_named, "something names each slot that is in use");
    require(chunks == chunks_in_use, "each chunk in use is some page's");
    require(frames_in[FRAME_COMPRESSED] == divide_up(chunks, PAGE_SIZE / sizeof(struct chunk)),
            "it has no more frames than its chunks fill");
    return (compress_slots_end() - swap_first_compressed() + chunks) / 4;
}

void compress_audit_store(uint32_t slot, const void *page)
{
    static uint32_t expanded[PAGE_SIZE / 4];
    time_stop();
    require(compressed_expand(compressed_page(slot), expanded) &&
                !memcmp(expanded, page, PAGE_SIZE),
            "a page expands to what was compressed");
    time_resume();
}
