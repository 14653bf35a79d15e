/* The reader's main loop: blocks into lines, and each line to the code for its form. */
#include "tools/sim/text/trace.h"

#include <inttypes.h>
#include <stdlib.h>

#include "tools/sim/host.h"
#include "tools/sim/text/guess/detect.h"
#include "tools/sim/text/records/columns.h"
#include "tools/sim/text/state.h"
#include "tools/sim/text/strings/refstring.h"
#include "tools/sim/text/strings/start.h"

static void count_last_field(struct last_fields *seen, uint64_t value)
{
    if (seen->lines++ > 0 && value == seen->latest)
        return;
    seen->changes++;
    seen->latest = value;
    if (seen->different_count == COUNT_OF(seen->different))
        return;
    for (size_t i = 0; i < seen->different_count; i++)
        if (seen->different[i] == value)
            return;
    seen->different[seen->different_count++] = value;
}

/* A few values that come again, or any that stay for a while. */
static bool may_be_processes(const struct last_fields *seen)
{
    size_t count = seen->different_count;
    bool few = count < COUNT_OF(seen->different) && (count <= 3 || count < seen->lines);
    return count > 1 && (few || seen->changes <= seen->lines / 4);
}

static bool read_record(struct reader *reader, const char **at)
{
    struct trace *trace = reader->trace;
    const struct form_info *form = &forms[trace->form];
    const char *line = *at;
    struct row row;
    struct record record;
    uint64_t address = 0;
    row_read(at, &row);
    bool hex = form->hex && reader->radix == 16;
    if (!form->parse(&row, &record) || (hex && !field_hex(*record.place, &address)))
        return reader_refuse(reader, reader->line,
                             "cannot read '%s': the %s form has %s" SKIP_ADVICE,
                             line_excerpt(line).text, form->name, form->expected);
    struct mention mention = {.access = record.access};
    if (hex)
        mention.page = reader_page_of(reader, address);
    else if (trace->form == FORM_FAULTLINE)
        mention.page = record.number;
    else if (!reader_read_page(reader, *record.place, &mention))
        return false;
    if (trace->form == FORM_LOAD_STORE)
        count_last_field(&reader->last_fields, record.number);
    return reader_emit(reader, mention);
}

static bool skip_remark(struct reader *reader, const char *line)
{
    const char *start = skip_separators(line);
    struct field cell = line_spreadsheet_error(line);
    if (cell.length)
        return reader_refuse(reader, reader->line, "'%s' is a spreadsheet's error, not a page",
                             field_excerpt(cell).text);
    if (*start == '*' && !reader->any_star) {
        reader->any_star = true;
        reader_note(reader, reader->line, "skipped: a lone * is not a reference, here or below");
    }
    return true;
}

static void skip_title(struct reader *reader, const char *line)
{
    if (reader->trace->form == FORM_COLUMNS && reader->form_guessed &&
        reader->line == reader->header_line) {
        reader_note(reader, reader->line, "skipped '%s' as a header, and took it for --fields %s%s",
                    line_excerpt(line).text, layout_show(&reader->layout).text,
                    reader->about_writes.text);
        return;
    }
    bool could_be_pages = reader->trace->form == FORM_STRING;
    reader_note(reader, reader->line, "skipped '%s' as a title or header%s",
                line_excerpt(line).text,
                could_be_pages ? "; --format string reads it as pages" : "");
}

static bool read_start(struct reader *reader)
{
    struct trace *trace = reader->trace;
    trace->premises.shows_frames = trace->reading.state || trace->form == FORM_BITS;
    bool ok =
        trace->reading.state ? state_read(reader) : !trace->reading.start || start_read(reader);
    reader->first_name_line = 0;
    return ok;
}

static bool read_block(struct reader *reader, struct refstring *string, struct block block)
{
    bool ok = true;
    if (!reader->first_line)
        ok = detect_form(reader, block, &string->style) &&
             (!reader->first_line || read_start(reader));
    enum form form = reader->trace->form;
    if (form == FORM_FAULTLINE)
        reader->trace->pages.owner_mask = UINT64_MAX << FAULTLINE_PAGE_BITS;
    for (const char *at = block.start; ok && at < block.end; at = line_after(at)) {
        reader->line++;
        if (line_is_remark(at))
            ok = skip_remark(reader, at);
        else if (reader->line < reader->first_line)
            skip_title(reader, at);
        else if (*skip_separators(at) == '-' && line_is_end_mark(at))
            ok = reader_refuse_end_mark(reader, reader->line, true);
        else if (form_is_string(form))
            ok = refstring_read_lines(string, reader, &at, block.end);
        else if (form == FORM_COLUMNS)
            ok = columns_read_line(reader, at);
        else
            ok = read_record(reader, &at);
    }
    return ok;
}

static bool finish(struct reader *reader)
{
    if (!reader_flush(reader))
        return false;
    bool unchecked = reader->form_guessed || reader->trace->form == FORM_COLUMNS;
    if (unchecked && reader->first_name_line && reader->any_number)
        reader_note(reader, reader->first_name_line,
                    "'%s' is read as a page, though other pages are numbers",
                    reader->first_name.text);
    if (reader->form_guessed && may_be_processes(&reader->last_fields))
        reader_note(reader, reader->first_line,
                    "the last number of each line is not used; if it is a process id, give "
                    "--fields op,address,pid");
    const struct reading *reading = &reader->trace->reading;
    return reader->any_reference ||
           refuse(&reader->trace->why, "there are no references%s",
                  reading->skip || reading->skip_lines ? " in the lines that are not skipped" : "");
}

bool trace_read(struct trace *trace, consumer *consume, void *context)
{
    struct input input = {.file = trace->file};
    struct refstring string = {0};
    struct reader *reader = host_alloc(1, sizeof *reader);
    trace->premises.numbers = &trace->pages.numbers;
    reader->trace = trace;
    reader->consume = consume;
    reader->context = context;
    reader->radix = trace->reading.radix ? trace->reading.radix : 10;
    trace->form = trace->reading.fields.count ? FORM_COLUMNS : trace->reading.form;
    reader->form_guessed = trace->form == FORM_UNKNOWN;

    const struct reading *reading = &trace->reading;
    bool ok = skipping_start(&input.skipping, reading->skip_lines, reading->skip, &trace->why);
    for (struct block block; ok && input_next(&input, &block);)
        ok = read_block(reader, &string, block);
    if (ok && input.problem)
        ok = reader_refuse(reader, reader->line + 1, "%s", input.problem);
    ok = ok && refstring_end(&string, reader) && finish(reader);
    if (ok && reading->skip && !input.skipping.matched)
        reader_note(reader, 0, "no line matches --skip");

    free(reader);
    refstring_free(&string);
    input_free(&input);
    return ok;
}

void trace_note_frames(struct trace *trace, uint64_t frames)
{
    if (!trace->lone_number_line || trace->lone_number != frames || !trace->notes)
        return;
    fprintf(trace->notes,
            MESSAGE_PREFIX
            "%s: line %" PRIu64 ": '%" PRIu64 "' is read as a page, though it equals "
            "frames=; if it counts the frames, leave it out with --skip-lines %" PRIu64 "\n",
            trace->name, trace->lone_number_line, frames, trace->lone_number_line);
    trace->lone_number_line = 0;
}

struct page_name trace_page_name(const struct trace *trace, const struct page_entry *page)
{
    struct page_name name;
    if (page->name)
        snprintf(name.text, sizeof name.text, "%s", trace->pages.names + page->name);
    else if (trace->form == FORM_FAULTLINE)
        snprintf(name.text, sizeof name.text, "%" PRIu64 ":%05" PRIx64,
                 page->key >> FAULTLINE_PAGE_BITS, page->key % (1U << FAULTLINE_PAGE_BITS));
    else
        snprintf(name.text, sizeof name.text, trace->hex ? "0x%" PRIx64 : "%" PRIu64, page->key);
    return name;
}

void trace_free(struct trace *trace)
{
    pages_free(&trace->processes);
    pages_free(&trace->pages);
}
