/*
 * The x86's two-level page table (Intel SDM vol. 3, section 4.3). Other C files know its bits only
 * by the names given here. Each change that needs a TLB flush goes through pte_store(). "Entry"
 * means a page-table entry, and an entry "names" the frame or swap slot whose number it holds.
 *
 * The hardware ignores the other bits of an entry that is not present. They say where the page is.
 */
#pragma once

#include "kernel/x86/instructions.h"
#include "kernel/x86/layout.h"

enum pte_bit {
    PTE_PRESENT = 1 << 0,
    PTE_WRITABLE = 1 << 1,
    PTE_USER = 1 << 2,
    PTE_ACCESSED = 1 << 5,
    PTE_DIRTY = 1 << 6,
};

/* Bits that the hardware leaves to the kernel. They are kept whether or not the page is present. */
enum pte_note {
    NOTE_SEEN = 1 << 9,     /* accessed since the working set was last sampled */
    NOTE_WORKING = 1 << 10, /* counted in the working set */
    NOTE_LOCKED = 1 << 11,  /* by mlock */
    ALL_NOTES = NOTE_SEEN | NOTE_WORKING | NOTE_LOCKED,
};

/* Where the page is. In an entry that is not present, this is in bits 1 to 3. */
enum pte_state {
    PAGE_UNTOUCHED, /* the region says what it holds: zeros, or a page of an object */
    PAGE_DROPPED,   /* the same, but the page was once resident */
    PAGE_SWAPPED,   /* in swap: the entry holds the slot's number */
    PAGE_BUFFERED,  /* evicted, but still in memory: the entry holds the frame's number */
    PAGE_HIDDEN,    /* resident in that frame; not present only so that the next access traps */
    PAGE_PRESENT,
};

/* An address is 10 bits that pick a table, 10 that pick its entry, and 12 within the page. */
enum { ENTRIES = 1024, TABLE_SHIFT = 22, TABLE_SPAN = 1 << TABLE_SHIFT };

struct page_directory {
    uint32_t entries[ENTRIES];
};

/* A handle on one page-table entry (PTE): where it is, and what is needed to flush it. */
struct pte {
    uint32_t *word; /* NULL if there is no page table here */
    vaddr address;
    const struct page_directory *directory;
};

extern struct page_directory kernel_directory; /* made by boot/entry.asm; it has no user half */
extern struct page_directory *loaded_directory;

/* A directory with the kernel's half filled in, or NULL. */
struct page_directory *directory_create(void);
/* Every entry of its page tables must be empty already. */
void directory_destroy(struct page_directory *directory);
void directory_load(struct page_directory *directory);
/* Frees those page tables of a range that have nothing in them. */
void directory_prune(struct page_directory *directory, vaddr start, vaddr end);
uint32_t directory_tables(const struct page_directory *directory);

/* For an address that is known to have a page table. */
static inline struct pte pte_at(const struct page_directory *directory, vaddr address)
{
    uint32_t *table = from_physical(page_down(directory->entries[address >> 22]));
    return (struct pte){&table[address >> PAGE_SHIFT & 1023], page_down(address), directory};
}

static inline struct pte pte_find(const struct page_directory *directory, vaddr address)
{
    bool has_table = directory->entries[address >> 22] & PTE_PRESENT;
    return has_table ? pte_at(directory, address)
                     : (struct pte){NULL, page_down(address), directory};
}

/* Makes the page table if need be. With no memory for it, `word` is NULL. */
struct pte pte_create(struct page_directory *directory, vaddr address);

/* The first entry of start .. end that is not empty. With none, `word` is NULL. */
struct pte pte_next(const struct page_directory *directory, vaddr start, vaddr end);

#define for_each_pte(name, directory, start, end)                      \
    for (struct pte name = pte_next(directory, start, end); name.word; \
         name = pte_next(directory, name.address + PAGE_SIZE, end))

/*
 * The TLB may hold the old entry. If it does, the processor goes on using the old frame, and does
 * not set the accessed or dirty bit again (section 4.8): a modified page would pass for clean.
 */
static inline void pte_store(struct pte pte, uint32_t value)
{
    bool may_be_cached = *pte.word & PTE_PRESENT && pte.directory == loaded_directory;
    *pte.word = value;
    if (may_be_cached)
        invlpg(pte.address);
}

static inline enum pte_state pte_state(struct pte pte)
{
    if (!pte.word)
        return PAGE_UNTOUCHED;
    return *pte.word & PTE_PRESENT ? PAGE_PRESENT : *pte.word >> 1 & 7;
}

static inline bool pte_has_frame(struct pte pte)
{
    return pte_state(pte) >= PAGE_BUFFERED;
}

/* The number of the frame or the swap slot, according to the state. */
static inline uint32_t pte_number(struct pte pte)
{
    return *pte.word >> PAGE_SHIFT;
}

static inline bool pte_is(struct pte pte, enum pte_bit bit)
{
    return *pte.word & PTE_PRESENT && *pte.word & bit;
}

static inline bool pte_test_and_clear(struct pte pte, enum pte_bit bit)
{
    bool was_set = pte_is(pte, bit);
    if (was_set)
        pte_store(pte, *pte.word & ~bit);
    return was_set;
}

/* Sets the accessed and dirty bits as the MMU would, when the kernel touches a program's page. */
static inline void pte_record_access(struct pte pte, bool write)
{
    *pte.word |= PTE_ACCESSED | (write ? PTE_DIRTY : 0);
}

/* These two overwrite the accessed and dirty bits. reverse_map.h has versions that save them. */
static inline void pte_set_present(struct pte pte, uint32_t frame, bool writable)
{
    uint32_t rights = PTE_PRESENT | PTE_USER | (writable ? PTE_WRITABLE : 0);
    pte_store(pte, frame << PAGE_SHIFT | (*pte.word & ALL_NOTES) | rights);
}

static inline void pte_set_absent(struct pte pte, enum pte_state state, uint32_t number)
{
    pte_store(pte, number << PAGE_SHIFT | (*pte.word & ALL_NOTES) | state << 1);
}

static inline void pte_clear(struct pte pte)
{
    pte_store(pte, 0);
}

static inline void pte_move(struct pte from, struct pte to)
{
    pte_store(to, *from.word);
    pte_clear(from);
}

static inline bool pte_noted(struct pte pte, enum pte_note note)
{
    return pte.word && *pte.word & note;
}

/* The TLB does not hold these bits, so there is nothing to flush. */
static inline void pte_set_note(struct pte pte, enum pte_note note, bool on)
{
    *pte.word = on ? *pte.word | note : *pte.word & ~note;
}
