/* What is known of one page fault. The steps of mm/fault.c fill it in, and pass it on. */
#pragma once

#include "kernel/base/time.h"
#include "mm/core/frame.h"
#include "mm/core/space.h"

enum fault_kind {
    FAULT_ZERO, /* first touch of heap, bss or stack */
    FAULT_FILE, /* read from the "program disk", which holds the programs and their files */
    FAULT_SWAP, /* read from swap */
    FAULT_SOFT, /* no I/O: the page is in the page buffer, or another process has it in memory */
    FAULT_COW,  /* a write to a page that fork, or a private mapping of a file, shares */
    FAULT_SEGV, /* the access is not allowed */
    FAULT_NONE, /* no fault after all: the page is resident, and this process may use it */
};

/* How one attempt to get the page ended. */
enum outcome {
    SERVED,
    TRY_AGAIN, /* things changed during a sleep */
    FAILED,    /* the process has been killed, or the page cannot be read */
};

struct fault {
    struct space *space;
    vaddr address;
    bool write;
    bool ahead;        /* no access yet: the page is fetched for madvise(), or on resuming */
    struct trap *trap; /* NULL when the kernel makes the access, in a system call */

    struct region *region;
    struct pte pte;
    page_id id;
    enum fault_kind kind;
    struct frame *frame; /* that holds the page, once there is one */
    bool was_compressed; /* a swap fault that needed no disk */
    bool map_read_only;  /* even if it may be written, so that the first write traps too */

    /* For a page of a file, or of shared memory. */
    struct object *object;
    uint32_t index;
    bool own_copy; /* the process is to have a private copy, and not the object's frame */

    /* Under profile=on: when it began, and whether the page had been evicted. */
    nanoseconds began;
    bool was_evicted;
};

/* read() and write() fault on a page of a file. Such a fault has no address, region or entry. */
static inline bool fault_is_file_access(const struct fault *fault)
{
    return fault->object && !fault->region;
}
