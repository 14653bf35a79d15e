/* A profile of each column, the ways in which two can differ, and a guess at what each holds. */
#include "tools/sim/text/guess/table.h"

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/strings/tokens.h"

enum { COLUMNS_MAX = 8 };

struct column {
    struct field cells[SAMPLE_MAX];
    size_t numbers, accesses, labels, addresses, sizes; /* how many cells are of each kind */
    size_t different;
    uint64_t least, most, latest;
    bool rises, counts; /* from each row to the next; and by one */
};

struct table {
    size_t rows, width;
    struct column columns[COLUMNS_MAX];
};

static bool holds(const struct column *column, size_t rows, struct field cell)
{
    for (size_t i = 0; i < rows; i++)
        if (field_equals(column->cells[i], cell))
            return true;
    return false;
}

/* A name or a time, such as P1 or 0.25, but not W1. */
static bool is_label(struct field cell)
{
    struct token token = {.text = cell};
    size_t points = 0, digits = 0;
    for (size_t i = 0; i < cell.length; i++) {
        points += cell.text[i] == '.';
        digits += is_digit(cell.text[i]);
    }
    if (is_letter(cell.text[0]))
        return field_is_name(cell) && points < 2 && !token_take_prefix(&token);
    return points == 1 && digits + 1 == cell.length && is_digit(cell.text[cell.length - 1]);
}

static void add_cell(struct column *column, size_t row, struct field cell)
{
    uint64_t value;
    column->different += !holds(column, row, cell);
    column->cells[row] = cell;
    column->accesses += looks_like_operation(cell);
    bool address = looks_like_address(cell) || (needs_radix_16(cell) && cell.length > 2);
    column->addresses += address;
    if (!field_number(cell, &value) && !(address && field_hex(cell, &value))) {
        column->labels += is_label(cell);
        return;
    }
    bool first = column->numbers++ == 0;
    column->rises = first || (column->rises && value > column->latest);
    column->counts = first || (column->counts && value == column->latest + 1);
    column->least = first || value < column->least ? value : column->least;
    column->most = value > column->most ? value : column->most;
    column->latest = value;
    column->sizes += value >= 4 && !(value & (value - 1));
}

/* Returns false unless the lines are all as wide, and narrow. */
static bool profile(const struct sample *sample, struct table *table)
{
    table->width = sample->lines[sample->titles].row.count;
    if (table->width < 2 || table->width > COLUMNS_MAX)
        return false;
    for (size_t i = sample->titles; i < sample->count; i++, table->rows++) {
        const struct row *row = &sample->lines[i].row;
        if (row->count != table->width || row_count(row, only_in_strings))
            return false;
        for (size_t j = 0; j < table->width; j++)
            add_cell(&table->columns[j], table->rows, row->fields[j]);
    }
    return table->rows > 1;
}

/* The fewer the rows, the wider a gap must be before chance cannot explain it. */
static bool is_far_smaller(const struct table *table, const struct column *a,
                           const struct column *b)
{
    if (table->rows == 2)
        return a->most < 10 && b->least >= 1000;
    if (table->rows == 3 && table->width > 2 && b->least < 100)
        return false;
    return b->least >= 10 && b->least / (table->rows >= 6 ? 2 : 4) > a->most;
}

static bool has_far_fewer_values(const struct table *table, const struct column *a,
                                 const struct column *b)
{
    size_t strangers = 0;
    for (size_t i = 0; i < table->rows; i++)
        strangers += !holds(a, table->rows, b->cells[i]);
    return table->rows >= 8 && 4 * a->different <= table->rows && b->different > 2 * a->different &&
           2 * strangers > table->rows;
}

static bool is_clock(const struct table *table, const struct column *column)
{
    return column->numbers == table->rows && column->rises &&
           table->rows >= (column->counts ? 5 : 8);
}

static bool differ_in_kind(const struct table *table, const struct column *a,
                           const struct column *b)
{
    if (b->numbers < table->rows)
        return false;
    if (a->numbers < table->rows)
        return a->labels == table->rows;
    if (a->different == 1 && b->different == 1)
        return false; /* a loop, one round to a line */
    return is_far_smaller(table, a, b) || has_far_fewer_values(table, a, b) ||
           (is_clock(table, a) && !b->rises);
}

/* `4 W 5 R` on each line is a string, whose letters style.c will place. */
static bool is_pairs(const struct table *table)
{
    size_t letters[2] = {0};
    for (size_t j = 0; j < table->width; j++)
        letters[j % 2] += table->columns[j].accesses == table->rows;
    return table->width % 2 == 0 &&
           (letters[0] == table->width / 2 || letters[1] == table->width / 2);
}

static bool is_table(const struct table *table)
{
    for (size_t i = 0; i < table->width; i++)
        for (size_t j = 0; j < table->width; j++)
            if (i != j && differ_in_kind(table, &table->columns[i], &table->columns[j]))
                return !is_pairs(table);
    return false;
}

/* ---- What to suggest ---- */

static bool is_likelier_place(const struct table *table, const struct column *a,
                              const struct column *b)
{
    bool a_counts = a->counts || is_clock(table, a), b_counts = b->counts || is_clock(table, b);
    if ((a->addresses > 0) != (b->addresses > 0))
        return a->addresses > 0;
    if (a_counts != b_counts && a->different > 2 && b->different > 2)
        return b_counts;
    if (a->different != b->different && !a_counts && !b_counts)
        return a->different > b->different;
    return a->most - a->least != b->most - b->least ? a->most - a->least > b->most - b->least
                                                    : a->most > b->most;
}

static struct layout guess_layout(const struct table *table, bool addresses)
{
    struct layout layout = {.count = table->width};
    const struct column *columns = table->columns, *place = NULL;
    for (const struct column *column = columns; column < columns + table->width; column++)
        if (column->numbers == table->rows && (!place || is_likelier_place(table, column, place)))
            place = column;
    for (size_t j = 0; j < table->width; j++) {
        const struct column *column = &columns[j];
        bool numbers = column->numbers == table->rows;
        enum role role = ROLE_SKIP;
        if (column == place)
            role = addresses || column->addresses ? ROLE_ADDRESS : ROLE_PAGE;
        else if (column->accesses == table->rows)
            role = ROLE_OP;
        else if (numbers && table->width == 4 && j == 1 && place == columns && column->least > 0 &&
                 column->most < 100000)
            role = ROLE_COUNT; /* the ARC paper's traces */
        else if ((numbers || is_letter(column->cells[0].text[0])) && !column->addresses &&
                 column->sizes < table->rows &&
                 column->different < table->rows + (table->rows == 2) &&
                 layout_find(&layout, ROLE_COUNT) < 0)
            role = ROLE_PID;
        layout.roles[j] = layout_find(&layout, role) < 0 ? role : ROLE_SKIP;
    }
    return layout;
}

static bool may_be_dinero(const struct table *table, const struct sample *sample)
{
    for (size_t i = sample->titles; i < sample->count; i++)
        if (!row_fits(&sample->lines[i].row, FORM_DINERO))
            return false;
    return (table->columns[0].numbers == table->rows || table->width == 3) &&
           (table->columns[1].addresses || table->columns[1].most >= 1000);
}

bool table_check(struct reader *reader, const struct sample *sample)
{
    const struct reading *reading = &reader->trace->reading;
    const struct sampled *first = &sample->lines[sample->titles];
    struct table table = {0};
    if (!profile(sample, &table) ||
        !(is_table(&table) || (table.rows > 3 && may_be_dinero(&table, sample))))
        return true;
    struct layout layout = guess_layout(&table, reading->page_size || reading->radix);
    return reader_refuse(reader, first->line,
                         "'%s' looks like a row of a table; say what its columns hold, perhaps "
                         "with %s--fields %s (each is page, address, op, pid, count or -), or use "
                         "--format string if every field is a page",
                         line_excerpt(first->text).text,
                         may_be_dinero(&table, sample) ? "--format dinero or " : "",
                         layout_show(&layout).text);
}
