#include "mm/watch/open_pages.h"

#include "mm/core/heap.h"
#include "mm/resident/resident.h"
#include "mm/watch/observe.h"
#include "mm/watch/trace.h"

/*
 * An open page that is evicted keeps its TLB entry, and its return is not recorded. So the trace
 * does not depend on the policy, and `opt` can follow one that was recorded under another.
 */
struct open_page {
    page_id id;
    bool written;
    bool was_evicted;
    bool used; /* before it was evicted */
};

struct open_pages {
    struct tlb *tlb;          /* of one set */
    uint32_t count;           /* of its entries that are filled */
    struct open_page pages[]; /* one for each entry; the TLB itself follows them in memory */
};

static struct open_page *page_of(struct open_pages *open, const struct tlb_entry *entry)
{
    return &open->pages[entry - open->tlb->entries];
}

/* NULL if the page has no entry. */
static struct open_page *find(const struct space *space, vaddr address)
{
    struct tlb_entry *entry = tlb_find(space->open_pages->tlb, tag_of(space, address));
    return entry ? page_of(space->open_pages, entry) : NULL;
}

/* Clears only this file's copy of the use bit. The replacement policy has its own. */
static bool test_and_clear_used(struct open_page *page, struct pte pte)
{
    bool used = page->used;
    page->used = false;
    if (!observe_is_open(pte))
        return used;
    mapping_collect_accessed(pte);
    used |= pte_frame(pte)->used_while_open;
    pte_frame(pte)->used_while_open = false;
    return used;
}

void open_pages_leaving(const struct space *space, vaddr address)
{
    struct pte pte = pte_at(space->directory, address);
    struct open_page *page = observe_is_open(pte) ? find(space, address) : NULL;
    if (!page)
        return;
    page->was_evicted = true;
    page->used = test_and_clear_used(page, pte);
}

/* Second chance: the oldest page is closed, unless it has been used lately. */
static void look_at_oldest(struct open_pages *open)
{
    struct tlb_entry *entry = tlb_first(&open->tlb->sets->filled);
    struct pte pte = pte_of(entry->tag);
    if (test_and_clear_used(page_of(open, entry), pte)) {
        tlb_renew(entry);
        trace_reference(page_of(open, entry)->id, false);
        if (observe_is_open(pte))
            resident_note_hit(pte_frame(pte));
    } else {
        observe_close_page(pte);
        tlb_drop(open->tlb, entry);
        open->count--;
    }
}

/* However small N is, an instruction that traps again may have all its pages open. */
static struct open_page *add(struct space *space, vaddr address)
{
    struct open_pages *open = space->open_pages;
    while (open->count >= (space->attempt.traps > 1 ? open->tlb->size : options.open))
        look_at_oldest(open);
    struct tlb_entry *entry = tlb_first(&open->tlb->sets->empty);
    tlb_fill(open->tlb, entry, tag_of(space, address));
    open->count++;
    *page_of(open, entry) = (struct open_page){0};
    return page_of(open, entry);
}

bool open_pages_start(struct space *space)
{
    if (space->open_pages)
        return true;
    struct tlb_settings settings = {.sets = 1, .ways = max(options.open, OPEN_PAGES)};
    size_t size = sizeof(struct open_pages) + settings.ways * sizeof(struct open_page) +
                  (size_t)tlb_bytes(settings);
    struct open_pages *open = kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(size) : NULL;
    if (open)
        open->tlb = tlb_create(&open->pages[settings.ways], settings);
    space->open_pages = open;
    return open != NULL;
}

void open_pages_note(struct fault *fault)
{
    struct open_page *page = find(fault->space, fault->address);
    if (page && page->was_evicted && page->id == fault->id && (page->written || !fault->write))
        return;
    if (!page)
        page = add(fault->space, fault->address);
    page->id = fault->id;
    page->written |= fault->write;
    trace_reference(fault->id, fault->write);
}
