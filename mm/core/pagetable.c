#include "mm/core/pagetable.h"

#include "kernel/base/counters.h"
#include "kernel/base/panic.h"
#include "kernel/lib/string.h"
#include "mm/core/frame.h"

enum { USER_TABLES = USER_TOP >> TABLE_SHIFT };

struct page_directory *loaded_directory = &kernel_directory;

static uint32_t pages_in_use;

/* A zeroed page for a directory or a page table, or NULL. Also counts the peak number in use. */
static void *table_alloc(void)
{
    void *table = kernel_page_alloc();
    if (table && ++pages_in_use > system_counters.page_table_pages)
        system_counters.page_table_pages = pages_in_use;
    return table;
}

static void table_free(void *table)
{
    kernel_page_free(table);
    pages_in_use--;
}

struct page_directory *directory_create(void)
{
    struct page_directory *directory = table_alloc();
    if (directory)
        memcpy(&directory->entries[USER_TABLES], &kernel_directory.entries[USER_TABLES],
               (ENTRIES - USER_TABLES) * sizeof(uint32_t));
    return directory;
}

/* Loading CR3 empties the TLB, so it is not done needlessly. */
void directory_load(struct page_directory *directory)
{
    if (directory != loaded_directory)
        write_control(cr3, to_physical(directory));
    loaded_directory = directory;
}

void directory_destroy(struct page_directory *directory)
{
    if (directory == loaded_directory)
        directory_load(&kernel_directory);
    directory_prune(directory, 0, USER_TOP);
    assert(directory_tables(directory) == 0);
    table_free(directory);
}

void directory_prune(struct page_directory *directory, vaddr start, vaddr end)
{
    for (vaddr base = start & ~(TABLE_SPAN - 1); base < end; base += TABLE_SPAN) {
        uint32_t *table = pte_find(directory, base).word;
        if (!table || pte_next(directory, base, base + TABLE_SPAN).word)
            continue;
        directory->entries[base >> TABLE_SHIFT] = 0;
        invlpg(base); /* directory entries are cached too (section 4.10.3) */
        table_free(table);
    }
}

uint32_t directory_tables(const struct page_directory *directory)
{
    uint32_t tables = 0;
    for (unsigned i = 0; i < USER_TABLES; i++)
        tables += directory->entries[i] & PTE_PRESENT;
    return tables;
}

/* The directory entry allows everything, and each page's own entry decides. */
struct pte pte_create(struct page_directory *directory, vaddr address)
{
    uint32_t *entry = &directory->entries[address >> TABLE_SHIFT];
    if (!(*entry & PTE_PRESENT)) {
        void *table = table_alloc();
        if (table)
            *entry = to_physical(table) | PTE_PRESENT | PTE_WRITABLE | PTE_USER;
    }
    return pte_find(directory, address);
}

struct pte pte_next(const struct page_directory *directory, vaddr start, vaddr end)
{
    for (; start < end; start = (start | (TABLE_SPAN - 1)) + 1) {
        uint32_t *first = pte_find(directory, start).word;
        if (!first)
            continue;
        uint32_t *past = first + (min((start | (TABLE_SPAN - 1)) + 1, end) - start) / PAGE_SIZE;
        for (uint32_t *word = first; word < past; word++)
            if (*word)
                return (struct pte){word, start + (uint32_t)(word - first) * PAGE_SIZE, directory};
    }
    return (struct pte){0};
}
