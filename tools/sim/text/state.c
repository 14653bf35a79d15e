/* The header's names, then each row, and then the rows as loads and uses in the order of time. */
#include "tools/sim/text/state.h"

#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/records/cells.h"
#include "tools/sim/text/strings/start.h"
#include "tools/sim/text/unicode.h"

enum { LATEST_TIME = 2000000000, REGISTER_BITS = 8 };
enum column { PAGE, FRAME, LOADED, LAST_USE, USED, DIRTY, REGISTER, COUNT, COLUMNS };

/* The first of each is what messages call it. */
static const char *const headings[COLUMNS] = {
    [PAGE] = "page|pagenumber|pageno|virtualpage|virtualpagenumber|vpn",
    [FRAME] = "frame|framenumber|frameno|pageframe|pageframenumber|pfn",
    [LOADED] = "loaded|load|loadtime|timeloaded|loadedat|timeofloading",
    [LAST_USE] = ("used|lastuse|lastused|lastref|lastreference|lastreferenced|lastaccess|stamp|"
                  "timestamp|timereferenced|timeoflastuse|timeoflastreference|timeoflastaccess"),
    [USED] = "r|u|rbit|ubit|usebit|referencebit|referencedbit",
    [DIRTY] = "m|d|mbit|dbit|dirty|dirtybit|modified|modifiedbit|modifybit",
    [REGISTER] = "register",
    [COUNT] = "count|counter",
};

struct table_row {
    struct field page;
    uint64_t line;
    uint32_t of[COLUMNS];
    struct preload step; /* what all its steps share */
};

struct table {
    struct reader *reader;
    uint64_t line;
    size_t width;
    uint8_t columns[COLUMNS];
    bool has[COLUMNS], has_hand;
    uint32_t count;
    struct table_row rows[PRELOAD_FRAMES_MAX];
};

PRINTF_LIKE(2) static bool refuse_line(struct table *table, const char *format, ...)
{
    struct message *why = &table->reader->trace->why;
    va_list arguments;
    va_start(arguments, format);
    *why = (struct message){0};
    message_add(why, "--state: line %llu: ", (unsigned long long)table->line);
    message_add_list(why, format, arguments);
    va_end(arguments);
    return false;
}

/* ---- The header ---- */

/*
 * A name may have several words, and `page frame` may be one name or two. So this finds the way to
 * divide the words from `first` on that gives as many columns as the rows have.
 */
static bool name_columns(struct table *table, const struct row *words, size_t first, size_t named)
{
    if (first == words->count || named == table->width)
        return first == words->count && named == table->width;
    const char *start = words->fields[first].text;
    for (const struct field *last = &words->fields[first]; last < words->fields + words->count;
         last++) {
        struct field name = {start, (size_t)(last->text - start) + last->length};
        for (enum column column = PAGE; column < COLUMNS; column++) {
            if (table->has[column] || !heading_among(name, headings[column]))
                continue;
            table->has[column] = true;
            table->columns[named] = (uint8_t)column;
            if (name_columns(table, words, (size_t)(last + 1 - words->fields), named + 1))
                return true;
            table->has[column] = false;
        }
    }
    return false;
}

/* Returns whether the row has a `>`, which is taken out. */
static bool cut_row(const char *line, struct row *cells)
{
    bool hand = false;
    cells->count = 0;
    for (struct field cell; cells->count < ROW_MAX && field_next(&line, &cell);) {
        size_t mark = cell.text[0] == '>' ? 1 : strncmp(cell.text, "->", 2) ? 0 : 2;
        hand |= mark > 0;
        cell = field_from(cell, mark);
        if (cell.length)
            cells->fields[cells->count++] = cell;
    }
    return hand;
}

static bool is_blank(const char *line)
{
    return (line_is_remark(line) && !line_spreadsheet_error(line).length) || line_is_rule(line);
}

static bool read_header(struct table *table, const char *line, const char *end)
{
    const char *below = line_after(line);
    while (below < end && is_blank(below))
        below = line_after(below);
    if (below == end)
        return refuse_line(table, "it needs a header, such as 'page loaded used R M', and rows");
    struct row words, cells;
    cells_cut_header(line, ANY_SEPARATOR, &words);
    cut_row(below, &cells);
    table->width = cells.count;
    if (name_columns(table, &words, 0, 0) && table->has[PAGE])
        return true;
    return refuse_line(table,
                       "'%s' does not name the %u columns of the next row; one must be page, and "
                       "the others are frame, loaded, used, R or U, M or D, register or count. Put "
                       "# before a title",
                       line_excerpt(line).text, (unsigned)cells.count);
}

/* ---- The rows ---- */

/* A register of fewer than eight digits has its latest ticks, which are on the left. */
static bool read_register(struct table *table, struct field cell, struct preload *step)
{
    uint64_t bits;
    cell = field_from(cell, cell.length > 2 && cell.text[1] == 'b' ? 2 : 0);
    if (!field_bits(cell, &bits) || cell.length > REGISTER_BITS)
        return refuse_line(table,
                           "'%s' is not a register of up to 8 bits, such as 10100000; call a "
                           "column of decimal numbers count",
                           field_excerpt(cell).text);
    step->history = (uint32_t)bits << (REGISTER_BITS - cell.length);
    step->flags |= PRELOAD_HISTORY | PRELOAD_COUNT;
    if (!table->has[COUNT])
        step->count = (uint32_t)bits;
    return true;
}

static bool read_cell(struct table *table, enum column column, struct field cell,
                      struct table_row *row)
{
    uint64_t value = 0;
    if (column == PAGE)
        row->page = cell;
    else if (column == REGISTER)
        return read_register(table, cell, &row->step);
    else if ((column == USED || column == DIRTY) && !field_among(cell, "0|1"))
        return refuse_line(table, "'%s' is not a bit, 0 or 1", field_excerpt(cell).text);
    else if (!field_number(cell, &value) || value > LATEST_TIME)
        return refuse_line(table, "'%s' under %.*s is not a whole number from 0 to %d",
                           field_excerpt(cell).text, (int)strcspn(headings[column], "|"),
                           headings[column], LATEST_TIME);
    else if (column == COUNT && cell.length >= 4 && strspn(cell.text, "01") == cell.length &&
             (cell.text[0] == '0' || cell.length == REGISTER_BITS))
        return refuse_line(table, "'%s' looks binary; call its column register",
                           field_excerpt(cell).text);
    row->of[column] = (uint32_t)value;
    return true;
}

static bool read_row(struct table *table, const char *line)
{
    struct row cells;
    bool hand = cut_row(line, &cells);
    if (table->count == PRELOAD_FRAMES_MAX)
        return refuse_line(table, "it is past the limit of %d frames", PRELOAD_FRAMES_MAX);
    if (cells.count != table->width)
        return refuse_line(table, "'%s' does not have the header's %u columns",
                           line_excerpt(line).text, (unsigned)table->width);
    if (hand && table->has_hand)
        return refuse_line(table, "this is a second hand");
    table->has_hand |= hand;

    struct table_row *row = &table->rows[table->count];
    *row = (struct table_row){.line = table->line, .of = {[FRAME] = table->count++, [USED] = 1}};
    for (size_t i = 0; i < cells.count; i++)
        if (!read_cell(table, table->columns[i], cells.fields[i], row))
            return false;
    if (!table->has[LAST_USE])
        row->of[LAST_USE] = row->of[LOADED];
    if (row->of[LAST_USE] < row->of[LOADED])
        return refuse_line(table, "the page is used before it is loaded; `used` is the time of "
                                  "its last reference, and the use bit is R or U");
    if (table->has[COUNT])
        row->step.count = row->of[COUNT];
    row->step.flags |= (row->of[USED] ? PRELOAD_USED : 0) | (row->of[DIRTY] ? PRELOAD_DIRTY : 0) |
                       (hand ? PRELOAD_HAND : 0) | (table->has[COUNT] ? PRELOAD_COUNT : 0);
    return true;
}

static bool read_table(struct table *table, const char *at, const char *end)
{
    for (table->line = 1; at < end; at = line_after(at), table->line++)
        if (!is_blank(at) && !(table->width ? read_row(table, at) : read_header(table, at, end)))
            return false;
    table->line = 1;
    return table->count > 0 || refuse_line(table, "it is empty");
}

/* Frames keep their order, but are numbered from 0 with no gaps. */
static bool number_frames(struct table *table)
{
    bool renumbered = false;
    for (struct table_row *row = table->rows; row < table->rows + table->count; row++) {
        table->line = row->line;
        for (const struct table_row *other = table->rows; other < table->rows + table->count;
             other++) {
            if (other < row && other->of[FRAME] == row->of[FRAME])
                return refuse_line(table, "frame %u has two pages", row->of[FRAME]);
            row->step.frame += other->of[FRAME] < row->of[FRAME];
        }
        renumbered |= row->step.frame != row->of[FRAME];
    }
    if (renumbered)
        reader_note(table->reader, 0,
                    "--state: the frames keep their order, but are numbered 0 to %u here",
                    table->count - 1);
    return true;
}

static void note_missing(const struct table *table)
{
    static const char *const assumed[COLUMNS] = {
        [LOADED] = "no loaded, so the rows are taken to be oldest first",
        [LAST_USE] = "no used, so each page was last used when it was loaded",
        [USED] = "no R, so each U is 1",
        [DIRTY] = "no M, so each D is 0",
    };
    struct message note = {0};
    for (enum column column = PAGE; column < COLUMNS; column++)
        if (!table->has[column] && assumed[column])
            message_add(&note, "%s%s", note.length ? "; " : "", assumed[column]);
    if (note.length)
        reader_note(table->reader, 0, "--state has %s", note.text);
}

/* ---- The history ---- */

struct moment {
    vtime time;
    bool again;
    struct table_row *row;
};

/* At one time, the page that was loaded first comes first; and then the upper row. */
static int compare_moments(const void *left, const void *right)
{
    const struct moment *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->row->of[LOADED] != b->row->of[LOADED])
        return a->row->of[LOADED] < b->row->of[LOADED] ? -1 : 1;
    return a->row < b->row ? -1 : a->row > b->row;
}

static uint32_t list_moments(struct table *table, struct moment *moments)
{
    uint32_t count = 0;
    for (struct table_row *row = table->rows; row < table->rows + table->count; row++) {
        moments[count++] = (struct moment){row->of[LOADED], false, row};
        if (row->of[LAST_USE] > row->of[LOADED])
            moments[count++] = (struct moment){row->of[LAST_USE], true, row};
    }
    qsort(moments, count, sizeof *moments, compare_moments);
    return count;
}

/* fifo and lru keep an order, and never compare times, so ties= cannot reach them. */
static void note_equal_times(const struct table *table, const struct moment *moments,
                             uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        const struct table_row *a = moments[i - 1].row, *b = moments[i].row;
        bool loads = table->has[LOADED] && a->of[LOADED] == b->of[LOADED];
        bool uses = table->has[LAST_USE] && a->of[LAST_USE] == b->of[LAST_USE];
        if (moments[i - 1].time == moments[i].time && (loads || uses) &&
            (table->has[LOADED] || moments[i].time == b->of[LAST_USE])) {
            reader_note(table->reader, 0,
                        "--state: '%s' and '%s' have the same time; to fifo and lru the first is "
                        "older, whatever ties= says",
                        field_excerpt(a->page).text, field_excerpt(b->page).text);
            return;
        }
    }
}

static bool emit_history(struct table *table)
{
    struct moment *moments = host_alloc(PRELOAD_STEPS_MAX, sizeof *moments);
    uint32_t count = list_moments(table, moments);
    const char *problem = NULL;
    note_equal_times(table, moments, count);
    for (uint32_t i = 0; i < count && !problem; i++) {
        struct preload step = moments[i].row->step;
        step.time = moments[i].time;
        step.flags |= (table->has[LOADED] || table->has[LAST_USE] ? PRELOAD_TIMED : 0) |
                      (moments[i].again ? PRELOAD_AGAIN : 0);
        problem = start_add(table->reader, moments[i].row->page, step);
        table->line = moments[i].row->line;
        if (problem)
            refuse_line(table, "'%s' %s", field_excerpt(moments[i].row->page).text, problem);
    }
    free(moments);
    return !problem;
}

bool state_read(struct reader *reader)
{
    const char *given = reader->trace->reading.state;
    size_t length = strlen(given);
    char *text = host_alloc(length + 1, 1);
    for (size_t i = 0; i < length; i++) {
        bool lone_return = given[i] == '\r' && given[i + 1] != '\n';
        bool numbers_column = given[i] == '#' && i >= 5 && /* as in `Page #`, which is no comment */
                              field_among((struct field){given + i - 5, 5}, "page |rame ");
        text[i] = (char)(given[i] == '|' || numbers_column ? ' ' : lone_return ? '\n' : given[i]);
    }
    text[length] = '\n';
    struct table *table = host_alloc(1, sizeof *table);
    table->reader = reader;
    bool ok = read_table(table, text, unicode_simplify(text, text + length + 1)) &&
              number_frames(table) && emit_history(table);
    if (ok)
        note_missing(table);
    free(table);
    free(text);
    return ok;
}
