/*
 * The records from which the launcher, or a browser, draws the table of `faultline refs`: one
 * column for each reference, with the real frames and their bits. docs/internals/architecture.md
 * lists the records.
 */
#pragma once

#include "mm/core/pagetable.h"
#include "mm/policy/policy.h"

struct column {
    const char *kind; /* "start", "reference" or "tick" */
    uint32_t page;
    bool write, fault, first; /* `first`: the page has not been touched before */
    bool tick;                /* a tick came after this reference */
};

/* Sent first: the policy's names for its value, marks, ghost lists and gauge. */
void table_legend(const struct policy *policy);

/* Sends the state after one step: each frame, the ghost lists, the gauge and the TLB. */
void table_column(const struct column *column);

/* Sends the directory's physical address, and each page's address and two entries. */
void table_page_tables(const struct page_directory *directory);

/* Sent last: each process's counts, and the conventions that were in force. */
void table_end(void);
