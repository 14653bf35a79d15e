/* Finding which column is which, and reading each cell by its column's role. */
#include "tools/sim/text/records/columns.h"

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/records/cells.h"
#include "tools/sim/text/strings/tokens.h"

#define WRITE_HEADINGS                                                                        \
    "write|writes|iswrite|written|store|isstore|dirty|isdirty|dirtybit|dbit|modified|modify|" \
    "modifiedbit|modifybit|mbit"

/* The first cell of a column that passes `test`, below the titles; or an empty one. */
static struct field find_cell(const struct reader *reader, const struct sample *sample, int column,
                              bool (*test)(struct field field))
{
    for (size_t i = sample->titles; i < sample->count; i++) {
        const char *at = line_is_rule(sample->lines[i].text) ? NULL : sample->lines[i].text;
        while (at) {
            struct row row;
            at = cells_cut(at, reader->delimiter, &row);
            if ((size_t)column < row.count && row.fields[column].length && test(row.fields[column]))
                return row.fields[column];
        }
    }
    return (struct field){"", 0};
}

static bool is_access(struct field cell)
{
    enum access access;
    return form_parse_any_access(cell, &access);
}

static bool is_write_word(struct field cell)
{
    enum access access;
    return !is_digit(*cell.text) && form_parse_any_access(cell, &access) && access == ACCESS_WRITE;
}

static bool is_not_r_or_w(struct field cell)
{
    return !looks_like_access(cell);
}

/* A heading such as `type` may mean something else, and `action` or `dirty` may mean this. */
static void find_op_column(const struct reader *reader, const struct sample *sample,
                           const struct row *header, struct layout *layout)
{
    int op = layout_find(layout, ROLE_OP);
    if (op >= 0 && field_among(header->fields[op], "type|mode|kind") &&
        !find_cell(reader, sample, op, is_access).length)
        layout->roles[op] = ROLE_SKIP;
    for (int i = 0; i < (int)layout->count && layout_find(layout, ROLE_OP) < 0; i++)
        if (layout->roles[i] == ROLE_SKIP && find_cell(reader, sample, i, is_access).length &&
            (heading_among(header->fields[i], WRITE_HEADINGS) ||
             !find_cell(reader, sample, i, is_not_r_or_w).length))
            layout->roles[i] = ROLE_OP;
}

static bool is_bit(struct field cell)
{
    return field_among(cell, "0|1");
}

static bool is_not_flag(struct field cell)
{
    return !field_among(cell, "t|f|d|c|x|*|-") && (!is_access(cell) || field_among(cell, "2"));
}

/* A lost write changes the counts and nothing else shows it, so the header's note says so. */
static void describe_writes(struct reader *reader, const struct sample *sample,
                            const struct row *header)
{
    const struct layout *layout = &reader->layout;
    int op = layout_find(layout, ROLE_OP);
    if (op >= 0 && find_cell(reader, sample, op, is_bit).length)
        message_add(&reader->about_writes, "; under '%s', 1 is a write",
                    field_excerpt(header->fields[op]).text);
    for (int i = 0; op < 0 && i < (int)layout->count; i++) {
        if (layout->roles[i] != ROLE_SKIP)
            continue;
        bool only_flags = !find_cell(reader, sample, i, is_not_flag).length;
        if (only_flags || heading_role(header->fields[i]) == ROLE_OP ||
            find_cell(reader, sample, i, is_write_word).length) {
            message_add(&reader->about_writes,
                        "; if the column '%s' marks writes, they are lost: make it op in --fields",
                        field_excerpt(header->fields[i]).text);
            return;
        }
    }
}

/* Of two columns that say the same, the first is read; and a page before an address. */
static struct layout layout_of_header(const struct row *header)
{
    struct layout layout = {0};
    while (layout.count < header->count && layout.count < ROW_MAX - 1) {
        enum role role = heading_role(header->fields[layout.count]);
        layout.roles[layout.count] = layout_find(&layout, role) < 0 ? role : ROLE_SKIP;
        layout.count++;
    }
    if (layout_find(&layout, ROLE_PAGE) >= 0 && layout_find(&layout, ROLE_ADDRESS) >= 0)
        layout.roles[layout_find(&layout, ROLE_ADDRESS)] = ROLE_SKIP;
    return layout;
}

/*
 * `Page reference string` is a title, though its words might name columns. So with only spaces
 * between them, the lines below must be as wide, and no word may be one that titles have.
 */
static bool is_title_word(struct field word)
{
    return field_among(word, "reference|references|string|trace|sequence|list|of|the|numbers|"
                             "number|requests|accesses|replacement|stream");
}

static bool heads_lines_below(const struct sample *sample, size_t at, const struct row *header,
                              char delimiter)
{
    if (header->count == 1)
        return heading_role(header->fields[0]) == ROLE_ADDRESS &&
               sample->lines[at + 1].row.count == 1;
    if (delimiter)
        return true;
    size_t as_wide = 0;
    for (size_t i = at + 1; i < sample->count; i++)
        as_wide += sample->lines[i].row.count == header->count;
    return 2 * as_wide >= sample->count - at - 1 && !row_count(header, is_title_word);
}

/* In a string of words one may be `page`. There are no numbers then, and the words come again. */
static bool is_among_pages(const struct sample *sample, size_t at)
{
    const struct row *line = &sample->lines[at].row;
    bool again = row_count(line, only_in_strings) > 0;
    for (size_t i = at + 1; i < sample->count; i++) {
        const struct row *row = &sample->lines[i].row;
        if (row_count(row, looks_like_word) < row->count)
            return false;
        for (size_t j = 0; j < row->count * line->count; j++)
            again |= field_equals(row->fields[j % row->count], line->fields[j / row->count]);
    }
    return again;
}

bool columns_are_named(const char *line)
{
    char delimiter = cells_find_delimiter(line);
    struct row header;
    cells_cut_header(line, delimiter, &header);
    if (!row_has_heading(&header) || row_count(&header, only_in_strings))
        return false;
    size_t known = 0;
    for (size_t i = 0; i < header.count; i++) {
        known += heading_role(header.fields[i]) != ROLE_SKIP ||
                 heading_among(header.fields[i], "time|timestamp|index|step|size|" WRITE_HEADINGS);
        for (size_t j = 0; j < i; j++)
            if (field_equals(header.fields[i], header.fields[j]))
                return false;
    }
    return 2 * known > header.count || (delimiter && 2 * known == header.count);
}

bool columns_find_header(struct reader *reader, struct sample *sample)
{
    for (size_t at = 0; at < TITLES_MAX && at + 1 < sample->count; at++) {
        const struct sampled *line = &sample->lines[at];
        char delimiter = cells_find_delimiter(line->text);
        struct row header;
        if (delimiter != cells_find_delimiter(line[1].text) && !cells_find_delimiter(line[1].text))
            delimiter = 0;
        cells_cut_header(line->text, delimiter, &header);
        struct layout layout = layout_of_header(&header);
        if (layout_place(&layout) < 0 || !row_has_heading(&header) || is_among_pages(sample, at) ||
            !heads_lines_below(sample, at, &header, delimiter)) {
            if (!row_is_prose(&line->row))
                break;
            continue;
        }
        sample->titles = at + 1;
        reader->header_line = line->line;
        reader->delimiter = delimiter;
        find_op_column(reader, sample, &header, &layout);
        reader->layout = layout;
        describe_writes(reader, sample, &header);
        return true;
    }
    return false;
}

static bool is_hex(struct field field)
{
    uint64_t value;
    return field_hex(field, &value) && (is_digit(field.text[0]) || looks_hexadecimal(field));
}

/* A delimiter counts if it gives the columns that were named: ` S 00600aa0,1` has three. */
static char delimiter_for(const struct layout *layout, const struct sampled *line)
{
    struct row cells;
    char delimiter = cells_find_grouping(line->text);
    cells_cut(line->text, delimiter, &cells);
    if (delimiter && cells.count == layout->count)
        return delimiter;
    delimiter = cells_find_delimiter(line->text);
    cells_cut(line->text, delimiter, &cells);
    bool open_ended = layout->roles[layout->count - 1] == ROLE_SKIP;
    bool fits = cells.count == layout->count ||
                (cells.count > layout->count && open_ended && delimiter != '\t');
    return (char)(fits ? delimiter : 0);
}

/* A line of words is a title if the last line has a number where this one has none. */
void columns_take_fields(struct reader *reader, struct sample *sample)
{
    const struct sampled *last = &sample->lines[sample->count - 1];
    reader->layout = reader->trace->reading.fields;
    size_t place = (size_t)layout_place(&reader->layout);
    bool numbered = place < last->row.count && is_hex(last->row.fields[place]);
    for (size_t i = 0; i < TITLES_MAX && i + 1 < sample->count; i++)
        if (row_is_header(&sample->lines[i].row) && row_is_prose(&sample->lines[0].row))
            sample->titles = i;
    while (sample->titles < TITLES_MAX && sample->titles + 1 < sample->count) {
        const struct row *row = &sample->lines[sample->titles].row;
        bool header = row_has_heading(row) && (numbered || row_is_header(row));
        bool title = row->count == last->row.count ? !row_count(row, is_hex) : row_is_prose(row);
        if (!header &&
            !(numbered && title && row_count(row, looks_like_word) > row_count(row, is_access)))
            break;
        sample->titles++;
        if (header && row->count >= last->row.count)
            break;
    }
    const struct sampled *first = &sample->lines[sample->titles];
    reader->delimiter =
        delimiter_for(&reader->layout, first + (first < last && line_is_rule(first->text)));
}

static bool is_bare_number(struct field cell)
{
    uint64_t value;
    return field_decimal(cell, &value);
}

static bool is_padded_wide(struct field cell)
{
    return cell.length >= 8 && cell.text[0] == '0' && is_bare_number(cell);
}

void columns_prepare(struct reader *reader, const struct sample *sample)
{
    struct trace *trace = reader->trace;
    const struct reading *reading = &trace->reading;
    int place = layout_place(&reader->layout);
    trace->premises.has_processes = layout_find(&reader->layout, ROLE_PID) >= 0;
    if (reader->layout.roles[place] == ROLE_PAGE && !reading->page_size)
        return;

    struct field hex = find_cell(reader, sample, place, needs_radix_16);
    struct field bare = find_cell(reader, sample, place, is_bare_number);
    struct field padded = find_cell(reader, sample, place, is_padded_wide);
    if (!hex.length && !reading->page_size)
        hex = padded;
    reader_expect_addresses(reader, hex.length ? 16 : 10);
    trace->hex |= !bare.length;
    if (reading->radix || !bare.length)
        return;
    if (hex.length)
        reader_note(reader, sample->lines[sample->titles].line,
                    "'%s' looks like hex, so every address is read as hex; --radix chooses",
                    field_excerpt(hex).text);
    else if (!reading->page_size || padded.length)
        reader_note(reader, sample->lines[sample->titles].line,
                    "'%s' is read as a decimal address, in pages of %llu bytes; --radix 16 and "
                    "--page-size change that",
                    field_excerpt(bare).text, (unsigned long long)trace->page_size);
}

/* ---- Reading ---- */

struct cells {
    struct field of[ROLES]; /* a NULL text for a role that the layout lacks */
};

/* Moves `*at` to the line's next row, or to NULL. */
static bool sort_cells(struct reader *reader, const char **at, struct cells *cells)
{
    const struct layout *layout = &reader->layout;
    const char *line = *at;
    struct row row;
    *at = cells_cut(line, reader->delimiter, &row);
    while (row.count > 0 && row.fields[row.count - 1].length == 0)
        row.count--;
    size_t needed = layout->count;
    while (layout->roles[needed - 1] == ROLE_SKIP)
        needed--;
    if (row.count < needed || (row.count > needed && needed == layout->count))
        return reader_refuse(reader, reader->line, "'%s' does not have the columns %s%s",
                             line_excerpt(line).text, layout_show(layout).text,
                             row.count > needed ? "; in --fields, a last - skips all that follow"
                                                : SKIP_ADVICE);
    for (size_t i = 0; i < needed; i++)
        cells->of[layout->roles[i] == ROLE_ADDRESS ? ROLE_PAGE : layout->roles[i]] = row.fields[i];
    return true;
}

static bool add_run(struct reader *reader, const struct cells *cells, struct mention first,
                    uint64_t count)
{
    if (count > 1 && (first.named || first.page > UINT64_MAX - count))
        return reader_refuse(reader, reader->line, "cannot count on from the page '%s'",
                             field_excerpt(cells->of[ROLE_PAGE]).text);
    for (uint64_t i = 0; i < count; i++) {
        struct mention mention = first;
        mention.page += i;
        if (cells->of[ROLE_PID].text &&
            !reader_own_page(reader, cells->of[ROLE_PID], cells->of[ROLE_PAGE], &mention))
            return false;
        if (!reader_emit(reader, mention))
            return false;
    }
    return true;
}

/* With no column for it, an R or W may stand on the page, as in a string. */
static enum access take_access(struct field *page)
{
    struct token token = {.text = *page, .access = ACCESS_READ};
    if (page->length > 2 && page->text[page->length - 2] == ':' &&
        form_parse_access(field_from(*page, page->length - 1), &token.access))
        token.text.length -= 2;
    else if (page->length > 1 && !is_digit(page->text[page->length - 1]))
        token_take_suffix(&token);
    *page = token.text;
    return token.access;
}

static bool read_row(struct reader *reader, const char **at)
{
    struct cells cells = {0};
    const struct field *op = &cells.of[ROLE_OP], *run = &cells.of[ROLE_COUNT];
    enum access access = ACCESS_READ;
    uint64_t count = 1;
    if (!sort_cells(reader, at, &cells))
        return false;
    if (!op->text)
        access = take_access(&cells.of[ROLE_PAGE]);
    if (op->text && !form_parse_any_access(*op, &access))
        return reader_refuse(reader, reader->line, "'%s' is not R or W", field_excerpt(*op).text);
    if (run->text && (!field_decimal(*run, &count) || count > RUN_MAX))
        return reader_refuse(reader, reader->line, "'%s' is not a count from 0 to %d",
                             field_excerpt(*run).text, RUN_MAX);
    struct mention first = {.access = access};
    return reader_read_page(reader, cells.of[ROLE_PAGE], &first) &&
           add_run(reader, &cells, first, count);
}

bool columns_read_line(struct reader *reader, const char *line)
{
    if (!is_digit(*line) && line_is_rule(line))
        return true;
    while (line)
        if (!read_row(reader, &line))
            return false;
    return true;
}
