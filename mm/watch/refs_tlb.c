#include "mm/watch/refs_tlb.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/storage/archive.h"
#include "mm/core/heap.h"
#include "mm/watch/machine_tlb.h"
#include "mm/watch/refs_script.h"

enum { FIRST_PAGE = SCRIPT_PAGES_AT / PAGE_SIZE, LOSSES_TOLD = 8 };

static uint32_t *set_of; /* for each of the string's pages */
static uint32_t page_count;

/* What has happened since the last column. Pages are numbered as in the script. */
static struct news {
    uint64_t misses_before;
    bool flushed, replaced;
    uint32_t victim;
    uint32_t lost[LOSSES_TOLD], losses; /* entries dropped because their pages left */
} news;

/* ---- The pages' numbers ---- */

bool refs_tlb_open(const struct object *script, struct message *why)
{
    if (!options.refs || !script || !machine_tlb || machine_tlb->settings.sets == 1)
        return true;
    struct script_header header;
    bool done = archive_peek(script->archive_sector, 0, &header, sizeof header) &&
                header.pages <= SCRIPT_PAGES_MAX &&
                script_number_offset(&header, header.pages) <= script->archive_size &&
                (set_of = heap_alloc(header.pages * sizeof *set_of));
    for (; done && page_count < header.pages; page_count++) {
        uint64_t number = 0;
        done = archive_peek(script->archive_sector, script_number_offset(&header, page_count),
                            &number, sizeof number);
        set_of[page_count] = (uint32_t)(number % machine_tlb->settings.sets);
    }
    return done || refuse(why, "tlb-ways= needs the pages' numbers, and they cannot be read");
}

void refs_tlb_close(void)
{
    heap_free(set_of);
}

uint32_t refs_tlb_number(uint32_t page)
{
    return page - FIRST_PAGE < page_count ? set_of[page - FIRST_PAGE] : page;
}

/* ---- Rows and sentences. A `why` record is as in refs_explain.c. ---- */

void refs_tlb_start(void)
{
    if (machine_tlb)
        machine_tlb_reset();
    news = (struct news){0};
}

void refs_tlb_note_drop(struct tlb_tag tag, bool on_a_miss)
{
    if (!on_a_miss) {
        if (news.losses < LOSSES_TOLD)
            news.lost[news.losses] = tag.page - FIRST_PAGE;
        news.losses++;
    } else if (machine_tlb->settings.flush && tag.space != current->space) {
        news.flushed = true;
    } else {
        news.replaced = true;
        news.victim = tag.page - FIRST_PAGE;
    }
}

static void tell_losses(void)
{
    host_printf("why [\"The TLB loses the entr%s of \"", news.losses > 1 ? "ies" : "y");
    for (uint32_t i = 0; i < min(news.losses, LOSSES_TOLD); i++)
        host_printf(",\"%s\",%u", i ? ", " : "", news.lost[i]);
    if (news.losses > LOSSES_TOLD)
        host_printf(",\" and %u more\"", news.losses - LOSSES_TOLD);
    host_printf(",\".\"]\n");
}

static void tell_reference(uint32_t page, bool missed)
{
    static const char *const reasons[] = {[TLB_FIFO] = "the oldest",
                                          [TLB_LRU] = "the least recently used",
                                          [TLB_RANDOM] = "drawn at random"};
    const struct tlb_settings *settings = &machine_tlb->settings;
    if (news.flushed)
        host_printf("why [\"The switch of process has emptied the TLB.\"]\n");
    host_printf("why [\"TLB %s", missed ? "miss" : "hit");
    if (settings->sets > 1)
        host_printf(" in set %u", refs_tlb_number(FIRST_PAGE + page) % settings->sets);
    if (news.replaced)
        host_printf(": it replaces \",%u,\", %s", news.victim,
                    settings->ways > 1 ? reasons[settings->policy] : "the only entry");
    else if (missed)
        host_printf(": it takes an empty entry");
    host_printf(".\"]\n");
}

void refs_tlb_column(bool is_reference, uint32_t page)
{
    if (!machine_tlb)
        return;
    bool missed = system_counters.tlb_misses != news.misses_before;
    if (news.losses)
        tell_losses();
    if (is_reference)
        tell_reference(page, missed);
    host_printf("tlb {\"miss\":%d,\"entries\":[", missed);
    for (uint32_t i = 0; i < machine_tlb->size; i++)
        if (machine_tlb->entries[i].tag.space)
            host_printf(",[%u,%u]", i, machine_tlb->entries[i].tag.page - FIRST_PAGE);
    host_printf("]}\n");
    news = (struct news){.misses_before = system_counters.tlb_misses};
}
