/* The page-table assignment's tests. They run in the kernel, since no program can run yet. */
#include "kernel/check/probe.h"

#include "mm/core/frame.h"
#include "mm/core/pagetable.h"

enum { SPAN = 4 * MIB, USER_TABLES = 768, ROUNDS = 20 };
enum { ALLOWS_ALL = PTE_PRESENT | PTE_WRITABLE | PTE_USER };

static vaddr any_page(uint32_t table)
{
    return table * SPAN + below(ENTRIES) * PAGE_SIZE;
}

static void free_by_hand(struct page_directory *directory)
{
    for (unsigned i = 0; i < USER_TABLES; i++)
        if (directory->entries[i])
            kernel_page_free(from_physical(page_down(directory->entries[i])));
    kernel_page_free(directory);
}

/* So that the later steps do not depend on `create`. */
static struct page_directory *directory_by_hand(void)
{
    struct page_directory *directory = kernel_page_alloc();
    for (unsigned i = USER_TABLES; i < ENTRIES; i++)
        directory->entries[i] = kernel_directory.entries[i];
    return directory;
}

static struct pte entry_by_hand(struct page_directory *directory, vaddr page)
{
    uint32_t *above = &directory->entries[page / SPAN];
    if (!*above)
        *above = to_physical(kernel_page_alloc()) | ALLOWS_ALL;
    uint32_t *table = from_physical(page_down(*above));
    return (struct pte){&table[page / PAGE_SIZE % ENTRIES], page, directory};
}

static void walk(void)
{
    struct page_directory *directory = kernel_page_alloc();
    uint32_t *table = kernel_page_alloc();
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t place = below(USER_TABLES);
        uint32_t index = round ? below(ENTRIES) : ENTRIES - 1;
        vaddr page = place * SPAN + index * PAGE_SIZE;
        vaddr address = page + 1 + below(PAGE_SIZE - 1);
        expect(!pte_find(directory, address).word, "with no page table, pte_find() gives no word",
               "Look at the present bit of the directory's entry first.", "it gave one for 0x%08x",
               address);

        directory->entries[place] = to_physical(table) | ALLOWS_ALL | PTE_ACCESSED;
        struct pte pte = round % 2 ? pte_find(directory, address) : pte_at(directory, address);
        expect(pte.word == &table[index], "`word` points at the page's entry in its table",
               "The table's index is ten bits, from bit 12. The directory's entry holds flags as "
               "well as the table's address, and that address is physical.",
               "for 0x%08x it is %p, and entry %u of the table is at %p", address, (void *)pte.word,
               index, (void *)&table[index]);
        expect_equal(pte.address, page, "`address` is the start of the page", "Use page_down().");
        expect(pte.directory == directory, "`directory` is filled in",
               "pte_store() needs it, to know whether the TLB can hold the entry.", "it is %p",
               (const void *)pte.directory);
        directory->entries[place] = 0;
    }
    kernel_page_free(table);
    kernel_page_free(directory);
}

static void new_directory(void)
{
    struct page_directory *directory = directory_create();
    for (unsigned i = 0; i < ENTRIES; i++)
        expect(directory->entries[i] == (i < USER_TABLES ? 0 : kernel_directory.entries[i]),
               "the user's entries are 0, and the kernel's are as in kernel_directory",
               "The kernel's half is every entry from USER_TABLES on. memcpy() counts in bytes.",
               "entry %u is 0x%08x", i, directory->entries[i]);
    free_by_hand(directory);
}

static void new_table(void)
{
    struct page_directory *directory = directory_create();
    uint32_t place = below(USER_TABLES);
    vaddr page = any_page(place);
    uint32_t pages_before = kernel_pages_left();
    struct pte pte = pte_create(directory, page);
    uint32_t entry = directory->entries[place];
    expect((entry & ALLOWS_ALL) == ALLOWS_ALL,
           "the directory's entry is present, writable and user",
           "The MMU allows only what both levels allow, so the directory's entry must allow all.",
           "it is 0x%08x", entry);
    expect(pte.word && page_down(entry) == page_down(to_physical(pte.word)),
           "the directory's entry holds the physical address of the table",
           "The MMU cannot use the kernel's pointers: use to_physical().",
           "the entry is 0x%08x, and `word` is %p", entry, (void *)pte.word);
    expect_equal(*pte.word, 0, "the new page's entry",
                 "pte_create() makes the table, and no more.");
    pte_create(directory, any_page(place));
    expect_equal(pages_before - kernel_pages_left(), 1, "tables made for two pages of one 4 MiB",
                 "A table is made only if the directory's entry is not present.");
    free_by_hand(directory);
}

static void no_memory(void)
{
    struct page_directory *directory = directory_create();
    void *hoard = NULL;
    for (void **page; (page = kernel_page_alloc()); hoard = page)
        *page = hoard;
    uint32_t place = below(USER_TABLES);
    expect(!pte_create(directory, any_page(place)).word && !directory->entries[place],
           "with no memory, pte_create() gives no word and changes nothing",
           "table_alloc() returned NULL, and that was used as a table.",
           "the directory's entry is 0x%08x", directory->entries[place]);
    expect(!directory_create(), "with no memory, directory_create() gives NULL",
           "Only table_alloc() can give a directory its page.", "it gave a directory");
    for (void *next; hoard; hoard = next) {
        next = *(void **)hoard;
        kernel_page_free(hoard);
    }
    free_by_hand(directory);
}

static void bits(void)
{
    struct page_directory *directory = directory_by_hand();
    struct pte pte = entry_by_hand(directory, any_page(below(USER_TABLES)));
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t frame = 16 + below(1 << 16);
        uint32_t old = *pte.word = round < 2 ? 0 : random_next(&dice);
        pte_set_present(pte, frame, round % 2);
        expect_equal(*pte.word & ~(uint32_t)ALL_NOTES,
                     frame * PAGE_SIZE + PTE_PRESENT + PTE_USER + round % 2 * PTE_WRITABLE,
                     "the entry, but for its notes",
                     "It is the frame's number in bits 12 to 31, with PTE_PRESENT, PTE_USER, and "
                     "PTE_WRITABLE if asked. Nothing else of the old entry may stay.");
        expect_equal(*pte.word & ALL_NOTES, old & ALL_NOTES, "the entry's notes",
                     "The bits in ALL_NOTES last while the page comes and goes.");
    }
    free_by_hand(directory);
}

static void tlb(void)
{
    static const char STALE[] = "The TLB still holds the old entry. pte_store() must flush the "
                                "page with invlpg(), which takes its virtual address.";
    struct page_directory *directory = directory_by_hand();
    struct pte pte = entry_by_hand(directory, any_page(1 + below(USER_TABLES - 1)));
    volatile uint32_t *word = (volatile uint32_t *)pte.address;
    uint32_t *first = kernel_page_alloc();
    uint32_t *second = kernel_page_alloc();
    *first = 1;
    *second = 2;
    directory_load(directory);
    pte_set_present(pte, to_physical(first) / PAGE_SIZE, true);
    expect_equal(*word, 1, "what is read from a mapped page", "The entry names the wrong frame.");
    pte_set_present(pte, to_physical(second) / PAGE_SIZE, true);
    expect_equal(*word, 2, "what is read once the page is mapped to another frame", STALE);
    *word = 3;
    pte_test_and_clear(pte, PTE_DIRTY);
    *word = 4;
    expect(pte_is(pte, PTE_DIRTY), "a write after the dirty bit is cleared sets it again", STALE,
           "the entry is 0x%08x, so a modified page would pass for clean", *pte.word);
    directory_load(&kernel_directory);
    kernel_page_free(first);
    kernel_page_free(second);
    free_by_hand(directory);
}

static void next(void)
{
    struct page_directory *directory = directory_by_hand();
    uint32_t table = 1 + below(USER_TABLES - 10);
    const vaddr pages[] = {any_page(table),     (table + 2) * SPAN - PAGE_SIZE,
                           (table + 2) * SPAN,  (table + 6) * SPAN,
                           any_page(table + 7), USER_TOP - PAGE_SIZE};
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        *entry_by_hand(directory, pages[i]).word = i % 2 ? PTE_PRESENT : PAGE_DROPPED << 1;
    vaddr from = PAGE_SIZE * (1 + below(ENTRIES - 1));
    for (size_t i = 0; i < COUNT_OF(pages); from = pages[i++] + PAGE_SIZE) {
        expect(!pte_next(directory, from, pages[i]).word, "pte_next() stops before `end`",
               "`end` is not part of the range, and may be in the middle of a table.",
               "it found an entry in 0x%08x .. 0x%08x", from, pages[i]);
        struct pte found = pte_next(directory, from, USER_TOP);
        expect(found.word == entry_by_hand(directory, pages[i]).word && found.address == pages[i] &&
                   found.directory == directory,
               "pte_next() finds each entry that is not 0, with its address and directory",
               "An entry counts even if it is not present. After a missing table, go on from the "
               "start of the next 4 MiB, and not 4 MiB further on.",
               "from 0x%08x it gave 0x%08x, and not 0x%08x", from, found.address, pages[i]);
    }
    nanoseconds began = time_now();
    pte_next(directory, (table + 8) * SPAN, USER_TOP - SPAN);
    pte_next(directory, 0, table * SPAN);
    expect(time_now() - began < 12 * MILLISECOND, "3 GiB with no tables is searched in 12 ms",
           "Pass over a missing table in one step, and not page by page.", "it took %u ms",
           (uint32_t)((time_now() - began) / MILLISECOND));
    free_by_hand(directory);
}

static void prune(void)
{
    struct page_directory *directory = directory_by_hand();
    uint32_t first = below(USER_TABLES - 6);
    uint32_t pages_before = kernel_pages_left();
    for (uint32_t i = 0; i < 6; i++)
        if (i != 2)
            entry_by_hand(directory, (first + i) * SPAN);
    *entry_by_hand(directory, any_page(first + 3)).word = PAGE_DROPPED << 1;
    directory_prune(directory, (first + 2) * SPAN - PAGE_SIZE, (first + 4) * SPAN + PAGE_SIZE);
    directory_prune(directory, (first + 3) * SPAN, (first + 3) * SPAN + PAGE_SIZE);
    expect(directory->entries[first + 3], "a table with an entry that is not 0 stays",
           "Look at the whole table, and not just the range. An entry that is not present may "
           "still say where its page is.",
           "it was freed");
    expect(!directory->entries[first + 1] && !directory->entries[first + 4],
           "empty tables at both ends of the range leave the directory",
           "Round `start` down to the start of its table, and clear the directory's entry.",
           "the entries are 0x%08x and 0x%08x", directory->entries[first + 1],
           directory->entries[first + 4]);
    expect_equal(pages_before - kernel_pages_left(), 3, "tables left, of five with two to free",
                 "Give each empty table in the range, and no other, to table_free().");
    free_by_hand(directory);
}

PROBES({"walk", walk}, {"directory", new_directory}, {"table", new_table}, {"no-memory", no_memory},
       {"bits", bits}, {"tlb", tlb}, {"next", next}, {"prune", prune})
