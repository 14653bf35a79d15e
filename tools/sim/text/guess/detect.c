/* From a sample of lines to a form, a number of titles, or a refusal. */
#include "tools/sim/text/guess/detect.h"

#include <string.h>

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/guess/strays.h"
#include "tools/sim/text/guess/table.h"
#include "tools/sim/text/records/columns.h"
#include "tools/sim/text/strings/tokens.h"

/* `# faultline trace 1`, and `# open=16` after it */
static bool read_signature(struct reader *reader, const char *at, uint64_t line)
{
    struct row row;
    uint64_t version;
    at = skip_separators(at);
    if (*at++ != '#')
        return true;
    row_read(&at, &row);
    if (row.count == 1 && reader->trace->form == FORM_FAULTLINE && row.fields[0].length > 5 &&
        !memcmp(row.fields[0].text, "open=", 5))
        field_decimal(field_from(row.fields[0], 5), &reader->trace->open);
    if (row.count < 3 || !field_among(row.fields[0], "faultline") ||
        !field_among(row.fields[1], "trace") || !field_decimal(row.fields[2], &version))
        return true;
    if (version != FAULTLINE_TRACE_VERSION)
        return reader_refuse(reader, line,
                             "this trace is of version %llu, and this Faultline reads only version "
                             "%d; use the Faultline that recorded it",
                             (unsigned long long)version, FAULTLINE_TRACE_VERSION);
    if (reader->trace->form == FORM_UNKNOWN)
        reader->trace->form = FORM_FAULTLINE;
    return true;
}

static bool take_sample(struct reader *reader, struct block block, struct sample *sample)
{
    uint64_t line = reader->line + 1;
    for (const char *at = block.start; at < block.end && sample->count < SAMPLE_MAX; line++) {
        if (*skip_separators(at) == '-' && line_is_end_mark(at))
            return reader_refuse_end_mark(reader, line, true);
        if (!line_is_remark(at)) {
            struct sampled *next = &sample->lines[sample->count++];
            *next = (struct sampled){.text = at, .line = line};
            row_read(&at, &next->row);
        } else if (sample->count == 0 && !read_signature(reader, at, line)) {
            return false;
        }
        at = line_after(at);
    }
    return true;
}

static bool refuse_doubtful(struct reader *reader, const struct sampled *doubtful,
                            const char *doubt)
{
    return reader_refuse(reader, doubtful->line, "'%s' %s", line_excerpt(doubtful->text).text,
                         doubt);
}

/* ---- Forms with one event to a line ---- */

/* A damaged first record must be refused, not skipped. */
static bool is_title_in(const struct row *row, enum form form)
{
    bool like_record =
        row->count <= 3 && row_count(row, looks_like_address) && !looks_like_word(row->fields[0]);
    return row_is_prose(row) && !row_fits(row, form) && !like_record;
}

/* A header is the last title, so that a damaged line below it is not taken for one more. */
static size_t count_titles_in(const struct sample *sample, enum form form)
{
    size_t titles = 0;
    while (titles < TITLES_MAX && titles + 1 < sample->count &&
           is_title_in(&sample->lines[titles].row, form)) {
        const struct row *row = &sample->lines[titles++].row;
        if (row->count > 1 && row_is_header(row))
            break;
    }
    return titles;
}

static bool has_page_header(const struct sample *sample, enum form form)
{
    size_t titles = count_titles_in(sample, form);
    return titles > 0 && row_heads_pages(&sample->lines[titles - 1].row);
}

static bool mostly_fits(const struct sample *sample, enum form form)
{
    size_t titles = count_titles_in(sample, form);
    size_t fitting = 0;
    for (size_t i = titles; i < sample->count; i++)
        fitting += row_fits(&sample->lines[i].row, form);
    return 2 * fitting > sample->count - titles;
}

static bool shows_hexadecimal(struct field field)
{
    return looks_like_address(field) && (field.text[0] == '0' || looks_hexadecimal(field));
}

static bool any_field(const struct sample *sample, bool (*test)(struct field field))
{
    for (size_t i = 0; i < sample->count; i++)
        if (row_count(&sample->lines[i].row, test))
            return true;
    return false;
}

static bool shows_hex_digits(struct field field)
{
    return looks_hexadecimal(field) || field_has_0x(field);
}

static bool is_padded_word(struct field field)
{
    return field.length >= 8 && field.text[0] == '0';
}

/* `proof` has an address and R or W. With nothing but decimal digits, its radix is a guess. */
static bool check_addresses(struct reader *reader, const struct sample *sample,
                            const struct sampled *proof)
{
    const struct reading *reading = &reader->trace->reading;
    if (has_page_header(sample, FORM_ADDRESS) && !reader_told_addresses(reader))
        return refuse_doubtful(reader, proof,
                               "looks like an address, under a header that says page; choose with "
                               "--format address or --format pages");
    if (reading->radix ||
        any_field(sample, reading->page_size ? shows_hex_digits : shows_hexadecimal))
        return true;
    if (reading->page_size && !any_field(sample, is_padded_word)) {
        reader->trace->form = FORM_PAGES;
        reader_note(reader, proof->line, "'%s' is read as a decimal address; --radix 16 reads hex",
                    line_excerpt(proof->text).text);
    } else {
        reader_note(reader, proof->line,
                    "'%s' is read as a hex address; --radix 10 reads decimal, and --format pages "
                    "page numbers",
                    line_excerpt(proof->text).text);
    }
    return true;
}

/* A pasted string is taken for another form only if its first line proves that. */
static const struct sampled *find_proof(const struct reader *reader, const struct sample *sample)
{
    for (size_t i = 0; i < (reader->trace->reading.pasted ? 1 : sample->count); i++)
        if (row_proves(&sample->lines[i].row) != FORM_UNKNOWN)
            return &sample->lines[i];
    return NULL;
}

/* The usual forms keep their own rules under a header that adds nothing to them. */
static bool header_decides(struct reader *reader, struct sample *sample,
                           const struct sampled *proof)
{
    if (!columns_find_header(reader, sample))
        return false;
    const struct layout *layout = &reader->layout;
    bool usual = proof ? layout_find(layout, ROLE_PID) < 0
                       : layout->count == 2 && has_page_header(sample, FORM_PAGES) &&
                             mostly_fits(sample, FORM_PAGES);
    if (usual)
        sample->titles = 0;
    return !usual;
}

static bool guess_form(struct reader *reader, struct sample *sample)
{
    enum form *form = &reader->trace->form;
    const struct sampled *proof = find_proof(reader, sample);
    if (header_decides(reader, sample, proof)) {
        *form = FORM_COLUMNS;
        return true;
    }
    if (proof) {
        *form = row_proves(&proof->row);
        return *form != FORM_ADDRESS || check_addresses(reader, sample, proof);
    }
    bool headed = has_page_header(sample, FORM_PAGES);
    bool pasted = reader->trace->reading.pasted;
    *form = headed || (!pasted && mostly_fits(sample, FORM_PAGES)) ? FORM_PAGES : FORM_STRING;
    if (*form == FORM_PAGES && !headed && !reader_told_addresses(reader))
        return refuse_doubtful(reader, &sample->lines[count_titles_in(sample, FORM_PAGES)],
                               "may be a page and R or W, an address and R or W, or two pages; "
                               "choose with --format pages, --format address or --format string");
    if (!pasted && mostly_fits(sample, FORM_LACKEY))
        return refuse_doubtful(reader, &sample->lines[count_titles_in(sample, FORM_LACKEY)],
                               "may be an access to an address, or three pages; choose with "
                               "--format lackey, --fields op,address,pid or --format string");
    return true;
}

static bool prepare_records(struct reader *reader, struct sample *sample)
{
    const struct trace *trace = reader->trace;
    uint64_t page_size = trace->reading.page_size;
    sample->titles = count_titles_in(sample, trace->form);
    if (trace->form == FORM_FAULTLINE)
        return !page_size || page_size == USUAL_PAGE_SIZE ||
               refuse_doubtful(reader, &sample->lines[sample->titles],
                               "is a page of 4096 bytes, which --page-size cannot change");
    if (forms[trace->form].hex)
        reader_expect_addresses(reader, 16);
    else if (reader_told_addresses(reader))
        reader_expect_addresses(reader, 10);
    return true;
}

/* ---- Strings ---- */

static bool is_named_page(struct field field)
{
    return looks_like_word(field) && !field_among(field, "and");
}

/* `Reference string: 7 0 1` is no title, though `Frames: 3` is. */
static bool has_label_and_pages(const struct sampled *line)
{
    const char *rest = after_label(line->text);
    struct row row;
    if (rest == line->text)
        return false;
    row_read(&rest, &row);
    return row.count > 1 && row_count(&row, looks_like_reference) + 1 >= row.count &&
           !row_count(&row, looks_like_word) &&
           row_count(&row, looks_like_reference) > (row.count == 2);
}

/* `Frames: 3` or `n = 12`, above a line of several pages. */
static size_t count_settings(const struct sample *sample, size_t titles)
{
    for (size_t i = titles; i < TITLES_MAX && i + 1 < sample->count; i++) {
        const char *text = sample->lines[i].text, *rest = after_label(text);
        struct row row;
        if (rest == after_item_number(text))
            break;
        row_read(&rest, &row);
        if (row.count != 1 || row.fields[0].length > 3 || !is_digit(row.fields[0].text[0]))
            break;
        if (sample->lines[i + 1].row.count > 1)
            titles = i + 1;
    }
    return titles;
}

/* Leading lines of words are titles if they end in a header, or no page below is a word. */
static size_t count_string_titles(const struct sample *sample)
{
    size_t titles = 0;
    while (titles < TITLES_MAX && titles + 1 < sample->count &&
           row_is_prose(&sample->lines[titles].row) && !has_label_and_pages(&sample->lines[titles]))
        if (row_is_header(&sample->lines[titles++].row))
            return titles;
    for (size_t i = titles; i < sample->count; i++)
        if (row_count(&sample->lines[i].row, is_named_page) &&
            !has_label_and_pages(&sample->lines[i]))
            return 0;
    return titles;
}

static bool appears_below_first_line(const struct sample *sample, struct field wanted)
{
    for (size_t i = 1; i < sample->count; i++) {
        const struct row *row = &sample->lines[i].row;
        for (const struct field *field = row->fields; field < row->fields + row->count; field++)
            if (field_equals(*field, wanted))
                return true;
    }
    return false;
}

/* Above pages that are called by words, a title can only be suspected. */
static void note_possible_title(struct reader *reader, const struct sample *sample)
{
    const struct sampled *first = &sample->lines[0];
    if (sample->titles == 0 && sample->count > 1 && row_is_prose(&first->row) &&
        !has_label_and_pages(first) && !appears_below_first_line(sample, first->row.fields[0]))
        reader_note(reader, first->line, "'%s' is read as pages; if it is a title, put # before it",
                    line_excerpt(first->text).text);
}

static bool check_no_addresses(struct reader *reader, const struct sample *sample)
{
    for (size_t i = sample->titles; i < sample->count; i++) {
        const struct row *row = &sample->lines[i].row;
        if (row_count(row, looks_like_address) && row_count(row, looks_like_operation))
            return refuse_doubtful(reader, &sample->lines[i],
                                   "looks like an access to an address, but not in a known form "
                                   "such as '0041f7a0 R'; name its columns with --fields, or use "
                                   "--page-size if all are addresses, or --format string if pages");
        if (row_count(row, may_be_bare_address))
            return refuse_doubtful(reader, &sample->lines[i],
                                   "may hold addresses or pages; choose with --format address-list "
                                   "(hex, one to a line), --page-size 4K, --radix 2, --fields (for "
                                   "a table) or --format string");
    }
    return true;
}

/* Under a header that names no page: `time,value`, or pandas's `,0`. */
static bool check_no_header(struct reader *reader, const struct sample *sample)
{
    const struct sampled *first = &sample->lines[sample->titles];
    if (sample->titles == 0 || sample->titles + 1 == sample->count || first->row.count < 2)
        return true;
    const struct sampled *header = first - 1;
    if (header->row.count < 2 || header->row.fields[0].text[header->row.fields[0].length] == ' ')
        return true;
    struct layout layout = {.count = first->row.count};
    for (size_t i = sample->titles; i < sample->count; i++)
        if (sample->lines[i].row.count != header->row.count || layout.count == ROW_MAX)
            return true;
    layout.roles[layout.count - 1] = ROLE_PAGE;
    return reader_refuse(reader, first->line,
                         "'%s' looks like a row of a table; say what its columns hold, perhaps "
                         "with --fields %s, or use --format string if every field is a page",
                         line_excerpt(first->text).text, layout_show(&layout).text);
}

static bool check_string(struct reader *reader, struct sample *sample)
{
    bool pasted = reader->trace->reading.pasted;
    sample->titles = count_settings(sample, pasted ? 0 : count_string_titles(sample));
    if (!strays_check(reader, sample) || !table_check(reader, sample))
        return false;
    if (!pasted) {
        if (!check_no_header(reader, sample) ||
            (!reader_told_addresses(reader) && !check_no_addresses(reader, sample)))
            return false;
        note_possible_title(reader, sample);
    }
    strays_note(reader, sample);
    return true;
}

/* A file whose last line names columns, as `time,pid,page,op` does. */
static bool check_not_only_header(struct reader *reader, const struct sample *sample)
{
    const struct sampled *last = &sample->lines[sample->count - 1];
    for (const struct sampled *line = sample->lines; line < last; line++)
        if (!row_is_prose(&line->row) || row_has_heading(&line->row))
            return true;
    if (reader->trace->reading.pasted || sample->count > TITLES_MAX ||
        !columns_are_named(last->text))
        return true;
    return refuse_doubtful(reader, last,
                           "looks like a header with no references below; --format string reads it "
                           "as pages");
}

bool detect_form(struct reader *reader, struct block block, struct style *style)
{
    struct sample sample = {0};
    const enum form *form = &reader->trace->form;
    if (!take_sample(reader, block, &sample))
        return false;
    if (sample.count == 0)
        return true;
    if ((*form == FORM_UNKNOWN || *form == FORM_COLUMNS) && !check_not_only_header(reader, &sample))
        return false;
    if (*form == FORM_COLUMNS)
        columns_take_fields(reader, &sample);
    if (*form == FORM_UNKNOWN && !guess_form(reader, &sample))
        return false;

    if (*form == FORM_COLUMNS)
        columns_prepare(reader, &sample);
    else if (form_is_string(*form) ? reader->form_guessed && !check_string(reader, &sample)
                                   : !prepare_records(reader, &sample))
        return false;
    reader->first_line = sample.lines[sample.titles].line;
    const struct row *first = &sample.lines[sample.titles].row;
    if (*form == FORM_STRING && first->count == 1 && sample.titles + 1 < sample.count &&
        field_decimal(first->fields[0], &reader->trace->lone_number))
        reader->trace->lone_number_line = reader->first_line;
    block.start = sample.lines[sample.titles].text;
    return !form_is_string(*form) || style_survey(reader, block, style);
}
