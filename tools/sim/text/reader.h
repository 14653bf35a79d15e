/* The state of a trace that is being read, shared by the parts of the reader. */
#pragma once

#include "tools/sim/text/input.h"
#include "tools/sim/text/trace.h"

/*
 * An event as the text gives it. Numbers are turned into indexes a batch at a time, when the table
 * entries can be fetched ahead: one by one, a large trace would wait for memory on every line.
 */
struct mention {
    uint64_t page; /* its number, or its index if it has a name */
    bool named;
    uint8_t access;
};

/* The last field of each line of a load-store trace, which may turn out to be a process id. */
struct last_fields {
    uint64_t lines, changes, latest;
    uint64_t different[17];
    size_t different_count;
};

struct reader {
    struct trace *trace;
    consumer *consume;
    void *context;
    uint64_t line;        /* the one being read, from 1 */
    uint64_t first_line;  /* any before it are titles; 0 until detect_form() has found it */
    uint64_t header_line; /* the title that names the columns, or 0 */
    bool form_guessed;
    unsigned radix;              /* of numbers with no 0x */
    unsigned page_shift;         /* of trace->page_size, if that is a power of two; or 0 */
    struct layout layout;        /* of FORM_COLUMNS */
    struct message about_writes; /* what the header's note must add */
    char delimiter;              /* between its cells: see cells.h */
    uint32_t process;            /* 1 + the index of the running one, or 0 */
    struct last_fields last_fields;
    bool any_reference, any_number, any_star;
    uint64_t first_name_line; /* where the first page with a name was, or 0 */
    struct excerpt first_name;
    uint16_t start_process[PRELOAD_FRAMES_MAX]; /* `process`, for each frame of the start */
    size_t batched;
    struct mention mentions[BATCH_EVENTS];
    event events[BATCH_EVENTS];
};

#define SKIP_ADVICE "; --skip PATTERN leaves lines out"

/* Gives the reason why `line` cannot be read, and returns false. */
PRINTF_LIKE(3) bool reader_refuse(struct reader *reader, uint64_t line, const char *format, ...);

/* Tells the user of a guess about `line`, or about the whole file if that is 0. */
PRINTF_LIKE(3) void reader_note(struct reader *reader, uint64_t line, const char *format, ...);

/* Refuses a -1, which is `alone` on its line or else ends it. */
bool reader_refuse_end_mark(struct reader *reader, uint64_t line, bool alone);

/* Sets the page of `mention` from a name. May refuse. */
bool reader_name_page(struct reader *reader, struct field name, struct mention *mention);

/* Makes `name` the running process, and the page of `mention` that process's own. May refuse. */
bool reader_own_page(struct reader *reader, struct field name, struct field page,
                     struct mention *mention);

/* From now on the trace's numbers are addresses, in `radix` unless the user has given one. */
void reader_expect_addresses(struct reader *reader, unsigned radix);

bool reader_refuse_address(struct reader *reader, struct field field);

/* Hands on the batch. Refuses if there are too many different pages. */
bool reader_flush(struct reader *reader);

/* Whether the user's flags say that the values are addresses. */
static inline bool reader_told_addresses(const struct reader *reader)
{
    return reader->trace->reading.page_size || reader->trace->reading.radix;
}

/* The page that holds an address. In a trace of pages, a number is its own page. */
static inline uint64_t reader_page_of(const struct reader *reader, uint64_t number)
{
    uint64_t size = reader->trace->page_size;
    return reader->page_shift || !size ? number >> reader->page_shift : number / size;
}

/* Sets the page of `mention` from a name, a number or an address. May refuse. */
static inline bool reader_read_page(struct reader *reader, struct field field,
                                    struct mention *mention)
{
    uint64_t number;
    bool any_radix = reader->trace->page_size || reader->radix != 10;
    mention->named =
        any_radix ? !field_in_radix(field, reader->radix, &number) : !field_number(field, &number);
    if (mention->named)
        return reader->trace->page_size ? reader_refuse_address(reader, field)
                                        : reader_name_page(reader, field, mention);
    reader->any_number = true;
    mention->page = reader_page_of(reader, number);
    return true;
}

/* May refuse. */
static inline bool reader_emit(struct reader *reader, struct mention mention)
{
    reader->mentions[reader->batched++] = mention;
    return reader->batched < BATCH_EVENTS || reader_flush(reader);
}
