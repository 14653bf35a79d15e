/*
 * The records from which the launcher, or a browser, draws the lecture's table.
 * docs/internals/architecture.md has their fields. They carry the real frames and bits, and all
 * that is to be said about them.
 */
#pragma once

#include "kernel/lib/format.h"
#include "mm/core/pagetable.h"
#include "mm/policy/policy.h"
#include "mm/watch/refs_script.h"

struct column {
    const char *kind; /* "start", "reference" or "tick" */
    uint32_t page;
    bool write, fault, first; /* `first`: the page has not been touched before */
    bool tick;                /* one has just passed */
};

/* First: what the policy calls the things that it keeps. */
void table_legend(const struct policy *policy);

/* Every frame, the ghosts and the gauge, and then the column that they belong to. */
void table_column(const struct column *column);

/* The directory's physical address; and for each page, its address and both entries, as they are.
 */
void table_page_tables(const struct page_directory *directory);

/* Last: each process's counts, and the conventions that were in force. */
void table_end(const struct script_header *script);
