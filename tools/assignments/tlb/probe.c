/* The TLB assignment's tests. Each fills a TLB by hand, so that it needs no other step's code. */
#include "kernel/check/probe.h"

#include "mm/watch/tlb.h"

enum { SETS = 3, WAYS = 4, SIZE = SETS * WAYS, DRAWS = 200 };

static char spaces[2]; /* their addresses stand for two address spaces */
static struct tlb *tlb;
static struct tlb_tag before[SIZE];
static uint32_t drops, base; /* pages are counted from `base` */

static void count_drop(struct tlb_tag tag)
{
    expect(tag.space, "only entries that are filled are dropped",
           "An empty entry has no `space` in its tag, and must not go to tlb_drop().",
           "an empty entry was dropped");
    drops++;
}

static struct tlb_tag tag_of(uint32_t space, uint32_t page)
{
    return (struct tlb_tag){&spaces[space], base + page};
}

static bool same(struct tlb_tag a, struct tlb_tag b)
{
    return a.space == b.space && a.page == b.page;
}

static void create(uint32_t sets, enum tlb_policy policy, bool flush)
{
    static uint64_t memory[256];
    tlb = tlb_create(memory, (struct tlb_settings){sets, WAYS, policy, flush, .seed = 1});
    tlb->on_drop = count_drop;
    base = 100 + below(1000);
}

/* Fills the first ways of each set. Entry i gets page i / 2, of each space by turns. */
static void fill(uint32_t ways)
{
    for (uint32_t i = 0; i < tlb->size; i++) {
        if (i % WAYS < ways)
            tlb_fill(tlb, &tlb->entries[i], tag_of(i % 2, i / 2));
        before[i] = tlb->entries[i].tag;
    }
    drops = 0;
}

/* A bit for each entry that is no longer as fill() left it. */
static uint32_t changed(void)
{
    uint32_t bits = 0;
    for (uint32_t i = 0; i < tlb->size; i++)
        bits |= (uint32_t)!same(before[i], tlb->entries[i].tag) << i;
    return bits;
}

static void expect_drops(uint32_t wanted)
{
    expect_equal(drops, wanted, "entries given to tlb_drop()",
                 "Empty an entry with tlb_drop(), once. That is how the kernel hears of it, and "
                 "hides the page so that its next use traps.");
}

/* `wanted` has a bit for each entry that should have been emptied. */
static void expect_emptied(uint32_t wanted, const char *if_kept, const char *if_lost)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < tlb->size; i++) {
        bool goes = wanted >> i & 1;
        expect(goes ? !tlb->entries[i].tag.space : !(changed() >> i & 1),
               goes ? "the entry is emptied" : "the entry stays", goes ? if_kept : if_lost,
               "entry %u, for page %u of space %u, %s", i, before[i].page, i % 2,
               goes ? "is still there" : "has gone");
        count += goes;
    }
    expect_drops(count);
}

/* ---- victim ---- */

static void oldest(void)
{
    for (enum tlb_policy policy = TLB_FIFO; policy <= TLB_LRU; policy++) {
        create(SETS, policy, false);
        fill(WAYS);
        struct tlb_set *set = &tlb->sets[1 + below(SETS - 1)];
        for (uint32_t way = 0; way < WAYS; way++) {
            struct tlb_entry *victim = tlb_victim(tlb, set);
            expect(victim == &set->entries[way], "the victim is the first of the set's `filled`",
                   "That list has the oldest entry first. The oldest is not always in way 0.",
                   "way %u is the oldest, and way %d was named", way, victim - set->entries);
            expect(!changed(), "the victim is only named", "tlb_refill() is the one to empty it.",
                   "an entry has changed");
            tlb_renew(victim);
        }
    }
}

static void at_random(void)
{
    create(SETS, TLB_RANDOM, false);
    fill(WAYS);
    struct tlb_set *set = &tlb->sets[1];
    uint32_t drawn = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        uint32_t way = (uint32_t)(tlb_victim(tlb, set) - set->entries);
        expect(way < WAYS, "the victim is in the set that is full",
               "An entry of another set makes no room in this one. A set has `ways` entries.",
               "it is way %d of a set of %u", (int)way, WAYS);
        drawn |= 1U << way;
    }
    for (uint32_t way = 0; way < WAYS; way++)
        expect(drawn >> way & 1, "under TLB_RANDOM, any way can be the victim",
               "Take random_next(&tlb->generator) modulo the number of ways.",
               "way %u was never named in %u draws", way, DRAWS);
}

/* ---- refill ---- */

static struct tlb_entry *refill(uint64_t number)
{
    struct tlb_tag tag = {spaces, SETS * base * 10}; /* as a number, it would be in set 0 */
    tlb_refill(tlb, tag, number);
    struct tlb_entry *entry = tlb_find(tlb, tag);
    expect(entry, "after a refill, the page has an entry", "Put the tag in with tlb_fill().",
           "tlb_find() finds none");
    return entry;
}

static void right_set(void)
{
    static const uint64_t numbers[] = {0, 1, 2, 3, 4, 5, 13, 0x100000001};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        create(SETS, TLB_FIFO, false);
        fill(1);
        uint32_t set = (uint32_t)(refill(numbers[i])->set - tlb->sets);
        expect(set == numbers[i] % SETS, "a page's set is its number modulo the number of sets",
               numbers[i] >> 32 ? "A page number in a trace can need all 64 bits."
                                : "Divide `number`, and not the tag's page, by the number of sets.",
               "with %u sets of %u ways, number %llu went to set %u", SETS, WAYS, numbers[i], set);
    }
}

static void empty_first(void)
{
    for (uint32_t ways = 0; ways < WAYS; ways++) {
        create(1, TLB_FIFO, false);
        fill(WAYS - 1 - ways);
        struct tlb_entry *entry = refill(0);
        expect(!drops && changed() == 1U << (entry - tlb->entries) &&
                   !before[entry - tlb->entries].space,
               "an empty entry is used, and the others stay",
               "Replace an entry only if the set's list `empty` has nothing on it.",
               "with %u of %u entries empty, a filled one was replaced", ways + 1, WAYS);
    }
}

/* It asks the student's own tlb_victim() what to expect, so a slip there costs nothing here. */
static void full_set(void)
{
    for (uint32_t round = 0; round < 2 * WAYS; round++) {
        create(1, round % 2 ? TLB_RANDOM : TLB_FIFO, false);
        fill(WAYS);
        tlb_renew(tlb->entries);
        tlb->generator = round;
        struct tlb_entry *victim = tlb_victim(tlb, tlb->sets);
        create(1, tlb->settings.policy, false);
        fill(WAYS);
        tlb_renew(tlb->entries);
        tlb->generator = round;
        struct tlb_entry *entry = refill(0);
        expect_drops(1);
        expect(entry == victim && changed() == 1U << (entry - tlb->entries),
               "the page takes the entry that tlb_victim() names",
               "Ask tlb_victim() once: under TLB_RANDOM, each call gives another answer.",
               "tlb_victim() names way %d, and the page went to way %d", victim - tlb->entries,
               entry - tlb->entries);
    }
}

/* ---- invalidate ---- */

static const char OTHERS_STAY[] = "Other pages keep their entries, and so does the same page of "
                                  "another address space.";

static void one_page(void)
{
    for (uint32_t i = 0; i < SIZE; i++) {
        create(SETS, TLB_FIFO, false);
        fill(WAYS);
        tlb_invalidate(tlb, tag_of(0, SIZE));
        expect_emptied(0, "", OTHERS_STAY);
        tlb_invalidate(tlb, before[i]);
        expect_emptied(1U << i, "Find the entry with tlb_find(), and empty it.", OTHERS_STAY);
    }
}

static void try_range(uint32_t space, uint32_t first, uint32_t end)
{
    create(SETS, TLB_FIFO, false);
    fill(WAYS);
    tlb_invalidate_range(tlb, &spaces[space], base + first, base + end);
    uint32_t wanted = 0;
    for (uint32_t page = first; page < end; page++)
        wanted |= 1U << (2 * page + space);
    expect_emptied(wanted,
                   "Every page of the range must go, `first` included, whichever set it is in.",
                   changed() & ~wanted & (space ? 0x555 : 0xaaa)
                       ? OTHERS_STAY
                       : "The range starts at `first`, and stops just before `end`.");
}

static void ranges(void)
{
    for (uint32_t first = 0; first < SIZE / 2; first++)
        for (uint32_t end = SIZE / 2; end >= first + 1; end--)
            for (uint32_t space = 0; space < 2; space++)
                try_range(space, first, end);
}

/* ---- switch ---- */

static void flush_all(void)
{
    for (uint32_t ways = WAYS; ways >= WAYS - 1; ways--) {
        create(SETS, TLB_FIFO, true);
        fill(ways);
        tlb_flush(tlb);
        expect_emptied(ways == WAYS ? 0xfff : 0x777,
                       "A flush empties every entry of every set, whoever's it is.", "");
    }
}

static void switch_process(void)
{
    create(SETS, TLB_FIFO, false);
    tlb_switch(tlb, &spaces[0]);
    fill(WAYS);
    tlb_switch(tlb, &spaces[1]);
    expect_emptied(0, "", "Without `flush` in the settings, tags keep the processes apart.");

    create(SETS, TLB_FIFO, true);
    for (uint32_t turn = 0; turn < 3; turn++) {
        tlb_switch(tlb, &spaces[turn % 2]);
        if (turn)
            expect_emptied(0xfff, "With `flush` in the settings, a switch empties the TLB.", "");
        fill(WAYS);
        tlb_switch(tlb, &spaces[turn % 2]);
        expect_emptied(0, "",
                       "Another reference by the same process is no switch. Keep the TLB's "
                       "`running` up to date, and compare with it.");
    }
}

PROBES({"oldest", oldest}, {"random", at_random}, {"set", right_set}, {"empty", empty_first},
       {"full", full_set}, {"page", one_page}, {"range", ranges}, {"flush", flush_all},
       {"process", switch_process})
