/*
 * The trace reader: text in any of the forms goes in, and batches of events come out.
 *
 * It holds one block of text and one batch at a time, however long the file. What it cannot read
 * it refuses with the line and the cause, and what it had to guess it says in a note.
 * This folder is C11 and POSIX's regex.h, with no threads, and needs only host.c and
 * kernel/lib/format.c.
 */
#pragma once

#include <stdio.h>

#include "tools/sim/text/flags.h"
#include "tools/sim/text/pages.h"

/* Starts zeroed. */
struct trace {
    /* Set by the caller. */
    FILE *file;
    const char *name; /* for notes */
    FILE *notes;      /* or NULL */
    struct reading reading;

    /* Set by trace_read(), before the first batch. */
    enum form form;
    struct premises premises;
    uint64_t open; /* N of a recording made with open=N, which is not exact; or 0 */

    /* Left by trace_read(). */
    struct pages pages;
    struct pages processes; /* their names */
    uint64_t page_size;     /* 0 unless the trace has addresses */
    bool hex;               /* they are written in hex, and so their pages are too */
    uint64_t lone_number, lone_number_line; /* a first line that is one number; or line 0 */
    struct message why;
};

/* Reads to the end. Returns false, with `why`, if the file is not a trace or has no reference. */
bool trace_read(struct trace *trace, consumer *consume, void *context);

/* Notes, once, that the first line may give the number of frames, if it equals `frames`. */
void trace_note_frames(struct trace *trace, uint64_t frames);

/* A page as tables and messages call it. `page` is one of pages_in_order(). */
struct page_name {
    char text[2 * NAME_LENGTH_MAX + 2];
};
struct page_name trace_page_name(const struct trace *trace, const struct page_entry *page);

void trace_free(struct trace *trace);
