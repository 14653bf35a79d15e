/* Faults that the kernel takes for a program, with no trap. mm/space/upcalls.h declares these. */
#include "mm/fault.h"
#include "mm/space/upcalls.h"

struct pte fault_in(vaddr address, bool write)
{
    struct space *space = current->space;
    if (address >= USER_TOP)
        return (struct pte){0};
    for (;;) {
        struct pte pte = pte_find(space->directory, address);
        if (pte.word && pte_is(pte, write ? PTE_WRITABLE : PTE_PRESENT))
            return pte;
        if (!fault_serve(&(struct fault){.space = space, .address = address, .write = write}))
            return (struct pte){0};
    }
}

bool fault_in_ahead(vaddr address)
{
    return fault_serve(&(struct fault){.space = current->space, .address = address, .ahead = true});
}
