/* One function for each way in which cells are kept apart. */
#include "tools/sim/text/records/cells.h"

#include <string.h>

static bool is_among(char c, const char *characters)
{
    return c && strchr(characters, c);
}

static void cut_delimited(const char *at, char delimiter, struct row *row)
{
    if (delimiter == '|' && *skip_separators(at) == '|')
        at = skip_separators(at) + 1;
    for (row->count = 0; row->count < ROW_MAX; at++) {
        const char *start = at;
        for (bool quoted = false; *at != '\n' && (quoted || *at != delimiter); at++)
            quoted ^= *at == '"';
        struct field cell = {start, 0};
        while (start + cell.length < at && (cell.length == 0 || start[cell.length] != '#'))
            cell.length++;
        if (delimiter != '|' || *at != '\n' || field_trim(cell).length)
            row->fields[row->count++] = field_trim(cell);
        if (*at == '\n')
            break;
    }
}

/* A row ends at one of `ends`, and its cells at one of `gaps`. */
static const char *cut_group(const char *at, const char *gaps, const char *ends, struct row *row)
{
    static const char between_rows[] = " \t\r,;()[]{}";
    while (is_among(*at, between_rows))
        at++;
    for (row->count = 0; class_of(*at) != LINE_END && !is_among(*at, ends);) {
        struct field cell = {at, 0};
        while (class_of(*at) != LINE_END && !is_among(*at, gaps) && !is_among(*at, ends))
            at++;
        cell.length = (size_t)(at - cell.text);
        if (cell.length && row->count < ROW_MAX)
            row->fields[row->count++] = cell;
        at += is_among(*at, gaps);
    }
    while (is_among(*at, between_rows) || *at == '.')
        at++;
    return class_of(*at) == LINE_END ? NULL : at;
}

const char *cells_cut(const char *at, char delimiter, struct row *row)
{
    if (delimiter == IN_BRACKETS)
        return cut_group(at, " \t\r,;'\"", ")]}", row);
    if (delimiter == IN_WORDS)
        return cut_group(at, ":", " \t\r,;", row);
    if (delimiter == ANY_SEPARATOR)
        row_read(&at, row);
    else
        cut_delimited(at, delimiter, row);
    return NULL;
}

void cells_cut_header(const char *line, char delimiter, struct row *row)
{
    if (delimiter != ANY_SEPARATOR) {
        cells_cut(line, delimiter, row);
        return;
    }
    for (row->count = 0; row->count < ROW_MAX && field_next(&line, &row->fields[row->count]);) {
        row->count++;
        line += *line == '#';
    }
}

char cells_find_delimiter(const char *line)
{
    for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
        struct row row;
        cut_delimited(line, *delimiter, &row);
        if (row.count > 1)
            return *delimiter;
    }
    return ANY_SEPARATOR;
}

char cells_find_grouping(const char *line)
{
    struct row row;
    if (is_among(*skip_separators(line), "([{"))
        return IN_BRACKETS;
    cells_cut(line, IN_WORDS, &row);
    return row.count > 1 ? IN_WORDS : ANY_SEPARATOR;
}

bool line_is_rule(const char *line)
{
    while (is_among(*line, "|-:+ \t\r[]{};"))
        line++;
    return *line == '\n';
}
