#include "mm/watch/tlb.h"

/* ---- The table ---- */

struct tlb_settings tlb_settings_of(const struct options *given)
{
    return (struct tlb_settings){.sets = given->tlb / given->tlb_ways,
                                 .ways = given->tlb_ways,
                                 .policy = given->tlb_policy,
                                 .flush = given->tlb_flush,
                                 .seed = given->seed};
}

uint64_t tlb_bytes(struct tlb_settings settings)
{
    uint64_t set = sizeof(struct tlb_set) +
                   (uint64_t)settings.ways * (sizeof(struct tlb_entry) + sizeof(struct link));
    return sizeof(struct tlb) + settings.sets * set;
}

struct tlb *tlb_create(void *memory, struct tlb_settings settings)
{
    struct tlb *tlb = memory;
    *tlb = (struct tlb){
        .settings = settings, .size = settings.sets * settings.ways, .generator = settings.seed};
    tlb->entries = (void *)(tlb + 1);
    tlb->sets = (void *)(tlb->entries + tlb->size);
    tlb->buckets = (void *)(tlb->sets + settings.sets);
    for (uint32_t i = 0; i < tlb->size; i++) {
        struct tlb_entry *entry = &tlb->entries[i];
        *entry = (struct tlb_entry){.set = &tlb->sets[i / settings.ways]};
        if (i % settings.ways == 0) {
            entry->set->entries = entry;
            list_init(&entry->set->empty);
            list_init(&entry->set->filled);
        }
        list_append(&entry->set->empty, &entry->in_set);
        list_init(&tlb->buckets[i]);
    }
    return tlb;
}

static struct link *bucket_of(const struct tlb *tlb, struct tlb_tag tag)
{
    return &tlb->buckets[hash_to(tag.page + (uint32_t)(uintptr_t)tag.space, tlb->size)];
}

struct tlb_entry *tlb_find(const struct tlb *tlb, struct tlb_tag tag)
{
    struct link *bucket = bucket_of(tlb, tag);
    list_for_each (entry, bucket, struct tlb_entry, in_bucket)
        if (entry->tag.page == tag.page && entry->tag.space == tag.space)
            return entry;
    return NULL;
}

void tlb_fill(struct tlb *tlb, struct tlb_entry *entry, struct tlb_tag tag)
{
    entry->tag = tag;
    list_append(bucket_of(tlb, tag), &entry->in_bucket);
    tlb_renew(entry);
}

void tlb_drop(struct tlb *tlb, struct tlb_entry *entry)
{
    if (tlb->on_drop)
        tlb->on_drop(entry->tag);
    entry->tag = (struct tlb_tag){0};
    list_remove(&entry->in_bucket);
    list_remove(&entry->in_set);
    struct link *higher = entry->set->empty.next;
    while (higher != &entry->set->empty && higher < &entry->in_set)
        higher = higher->next;
    list_insert_before(higher, &entry->in_set);
}

/* ---- Invalidation ---- */

void tlb_invalidate(struct tlb *tlb, struct tlb_tag tag)
{
    struct tlb_entry *entry = tlb_find(tlb, tag);
    if (entry)
        tlb_drop(tlb, entry);
}

void tlb_invalidate_range(struct tlb *tlb, const void *space, uint32_t first, uint32_t end)
{
    for (uint32_t i = tlb->size; i-- > 0;) {
        struct tlb_tag tag = tlb->entries[i].tag;
        if (tag.space == space && first <= tag.page && tag.page < end)
            tlb_drop(tlb, &tlb->entries[i]);
    }
}

void tlb_flush(struct tlb *tlb)
{
    /* Highest first, so that each entry finds its place at once in its set's `empty`. */
    for (uint32_t i = tlb->size; i-- > 0;)
        if (tlb->entries[i].tag.space)
            tlb_drop(tlb, &tlb->entries[i]);
}

/* ---- A reference ---- */

struct tlb_entry *tlb_victim(struct tlb *tlb, struct tlb_set *set)
{
    if (tlb->settings.policy == TLB_RANDOM)
        return &set->entries[random_next(&tlb->generator) % tlb->settings.ways];
    return tlb_first(&set->filled);
}

void tlb_refill(struct tlb *tlb, struct tlb_tag tag, uint64_t number)
{
    struct tlb_set *set = &tlb->sets[number % tlb->settings.sets];
    if (list_empty(&set->empty))
        tlb_drop(tlb, tlb_victim(tlb, set));
    tlb_fill(tlb, tlb_first(&set->empty), tag);
}

void tlb_switch(struct tlb *tlb, void *space)
{
    if (tlb->settings.flush && space != tlb->running)
        tlb_flush(tlb);
    tlb->running = space;
}

/* FIFO and LRU differ only in whether a hit renews an entry. */
bool tlb_reference(struct tlb *tlb, struct tlb_tag tag, uint64_t number)
{
    tlb_switch(tlb, tag.space);
    struct tlb_entry *entry = tlb_find(tlb, tag);
    if (!entry)
        tlb_refill(tlb, tag, number);
    else if (tlb->settings.policy == TLB_LRU)
        tlb_renew(entry);
    return entry != NULL;
}
