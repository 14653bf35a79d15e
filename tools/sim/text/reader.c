/* What the reading of every form needs: messages, pages, and handing on the events. */
#include "tools/sim/text/reader.h"

#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/text/guess/clues.h"

bool reader_refuse(struct reader *reader, uint64_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_add(&reader->trace->why, "line %llu: ", (unsigned long long)line);
    message_add_list(&reader->trace->why, format, arguments);
    va_end(arguments);
    return false;
}

void reader_note(struct reader *reader, uint64_t line, const char *format, ...)
{
    struct message note = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&note, format, arguments);
    va_end(arguments);
    struct message place = {0};
    if (line)
        message_add(&place, " line %llu:", (unsigned long long)line);
    if (reader->trace->notes)
        fprintf(reader->trace->notes, MESSAGE_PREFIX "%s:%s %s\n", reader->trace->name, place.text,
                note.text);
}

bool reader_refuse_end_mark(struct reader *reader, uint64_t line, bool alone)
{
    return reader_refuse(reader, line, "'-1' is not a page, but may be an end mark; %s",
                         alone ? "leave its line out with --skip '^ *-1'" : "if so, remove it");
}

static bool check_name(struct reader *reader, struct field name)
{
    bool is_name = field_is_name(name);
    if (!is_name && field_among(name, "-1"))
        return reader_refuse_end_mark(reader, reader->line, false);
    const char *colon = is_name ? NULL : memchr(name.text, ':', name.length);
    if (colon && colon > name.text && colon + 1 < name.text + name.length && is_digit(colon[1]))
        return reader_refuse(reader, reader->line,
                             "'%s' is not a page; if it is a process and a page, give --fields "
                             "pid,page",
                             field_excerpt(name).text);
    if (!is_name)
        return reader_refuse(reader, reader->line,
                             "'%s' is not a page: write a whole number, or a name of letters and "
                             "digits, with :w after it for a write",
                             field_excerpt(name).text);
    if (name.length > NAME_LENGTH_MAX)
        return reader_refuse(reader, reader->line, "the name '%s' is longer than %u bytes",
                             field_excerpt(name).text, (unsigned)NAME_LENGTH_MAX);
    return true;
}

bool reader_name_page(struct reader *reader, struct field name, struct mention *mention)
{
    if (!check_name(reader, name))
        return false;
    if (!reader->first_name_line) {
        reader->first_name_line = reader->line;
        reader->first_name = field_excerpt(name);
    }
    mention->page = pages_by_name(&reader->trace->pages, name);
    return true;
}

/* Both return where the text ends. */
static char *put_field(char *out, struct field field)
{
    memcpy(out, field.text, field.length);
    return out + field.length;
}

static char *put_number(char *out, uint64_t number, unsigned radix)
{
    if (number >= radix)
        out = put_number(out, number / radix, radix);
    *out = "0123456789abcdef"[number % radix];
    return out + 1;
}

/* A process's page is known by the name PROCESS:PAGE. */
bool reader_own_page(struct reader *reader, struct field name, struct field page,
                     struct mention *mention)
{
    struct trace *trace = reader->trace;
    struct page_name full;
    uint64_t number;
    bool numbered = field_number(name, &number);
    if (!numbered && (!field_is_name(name) || name.length > NAME_LENGTH_MAX))
        return reader_refuse(reader, reader->line,
                             "'%s' is not a process: write a number or a name",
                             field_excerpt(name).text);
    char *end = numbered ? put_number(full.text, number, 10) : put_field(full.text, name);
    uint32_t process =
        pages_by_name(&trace->processes, (struct field){full.text, (size_t)(end - full.text)});
    if (process == PROCESSES_MAX)
        return reader_refuse(reader, reader->line,
                             "by here there are more than %d processes, which is the limit",
                             PROCESSES_MAX);
    if (mention->named && !check_name(reader, page))
        return false;
    end = put_field(end, (struct field){":0x", trace->hex && !mention->named ? 3 : 1});
    end = mention->named ? put_field(end, page)
                         : put_number(end, mention->page, trace->hex ? 16 : 10);
    struct field both = {full.text, (size_t)(end - full.text)};
    mention->page = mention->named ? pages_by_name(&trace->pages, both)
                                   : pages_by_numbered_name(&trace->pages, both, mention->page);
    mention->named = true;

    bool switches = reader->process != process + 1;
    reader->process = process + 1;
    return !switches || reader_emit(reader, (struct mention){process, true, ACCESS_SWITCH});
}

void reader_expect_addresses(struct reader *reader, unsigned radix)
{
    struct trace *trace = reader->trace;
    uint64_t size = trace->reading.page_size ? trace->reading.page_size : USUAL_PAGE_SIZE;
    trace->page_size = size;
    reader->page_shift = size & (size - 1) ? 0 : (unsigned)__builtin_ctzll(size);
    reader->radix = trace->reading.radix ? trace->reading.radix : radix;
    trace->hex = reader->radix == 16;
}

bool reader_refuse_address(struct reader *reader, struct field field)
{
    uint64_t bits;
    if (field_among(field, "-1"))
        return reader_refuse_end_mark(reader, reader->line, false);
    const char *radix = reader->radix == 16 ? "hex" : reader->radix == 2 ? "binary" : "decimal";
    const char *advice = field_bits(field, &bits) ? "; --radix 2 reads binary"
                         : needs_radix_16(field)  ? "; --radix 16 reads hex with no 0x"
                                                  : "";
    return reader_refuse(reader, reader->line, "'%s' is not a %s address of up to 64 bits%s",
                         field_excerpt(field).text, radix, advice);
}

static void index_pages(struct reader *reader)
{
    enum { AHEAD = 16 };
    struct pages *pages = &reader->trace->pages;
    for (size_t i = 0; i < reader->batched; i++) {
        const struct mention *mention = &reader->mentions[i];
        if (i + AHEAD < reader->batched)
            pages_prefetch(pages, mention[AHEAD].page);
        uint32_t page =
            mention->named ? (uint32_t)mention->page : pages_by_number(pages, mention->page);
        reader->events[i] = event_make(page, mention->access);
        reader->any_reference |= mention->access <= ACCESS_WRITE;
    }
}

bool reader_flush(struct reader *reader)
{
    struct trace *trace = reader->trace;
    index_pages(reader);
    if (trace->pages.count > PAGES_MAX)
        return reader_refuse(reader, reader->line,
                             "by here there are more than %u different pages, which is the limit",
                             (unsigned)PAGES_MAX);
    reader->consume(reader->context,
                    (struct batch){reader->events, reader->batched, trace->pages.count});
    reader->batched = 0;
    return true;
}
