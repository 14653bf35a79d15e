/* One search of the sample for each kind. */
#include "tools/sim/text/guess/strays.h"

#include <string.h>

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/strings/tokens.h"

enum { WORDS_SEARCHED = 4096 };

static const char *start_of_pages(const struct sample *sample, size_t i)
{
    return i == sample->titles ? after_label(sample->lines[i].text) : sample->lines[i].text;
}

/* ---- A table that runs across: `time 1 2 3` above `page 7 0 1` ---- */

static struct field row_label(const struct sampled *line)
{
    struct field label = {line->row.fields[0].text, 0};
    while (line->row.count > 2 && is_letter(label.text[label.length]))
        label.length++;
    return label;
}

static bool check_direction(struct reader *reader, const struct sample *sample)
{
    const struct sampled *pages = NULL;
    bool other = false;
    for (size_t i = sample->titles; i < sample->count; i++) {
        struct field label = row_label(&sample->lines[i]);
        if (field_among(label, "page|pages|reference|references|ref|address"))
            pages = &sample->lines[i];
        other |= field_among(label, "time|t|step|op|access|pid|process|frame");
    }
    return !pages || !other ||
           reader_refuse(reader, pages->line,
                         "'%s' looks like one row of a table that runs across; give its pages "
                         "alone, with :w after each write, or use --format string if every field "
                         "is a page",
                         line_excerpt(pages->text).text);
}

/* ---- Lines that are numbered: `1) 7` above `2) 0` ---- */

static bool check_numbering(struct reader *reader, const struct sample *sample)
{
    for (size_t i = sample->titles + 1; i < sample->count; i++) {
        const struct sampled *line = &sample->lines[i];
        if (after_item_number(line->text) > line->text)
            return reader_refuse(reader, line->line,
                                 "'%s' looks like an item of a list; give one string at a time, "
                                 "or --fields -,page if each item is a page",
                                 line_excerpt(line->text).text);
    }
    return true;
}

/* ---- Words of the question among its numbers ---- */

static bool check_words(struct reader *reader, const struct sample *sample)
{
    size_t words = 0, references = 0;
    struct field stray = {0};
    uint64_t line = 0;
    for (size_t i = sample->titles; i < sample->count; i++) {
        const char *at = start_of_pages(sample, i);
        for (struct token token; words < WORDS_SEARCHED && token_next(&at, &token);) {
            words += token.kind == TOKEN_WORD;
            references += token.kind == TOKEN_WORD && looks_like_reference(token.text);
            if (!line && field_among(token.text, "frames|reference|references|repeat|repeated|"
                                                 "times|twice|etc|range|tick|the|with|then")) {
                stray = token.text;
                line = sample->lines[i].line;
            }
        }
    }
    return !line || 2 * references < words ||
           reader_refuse(reader, line,
                         "'%s' looks like a word of the question; give only the references ({ a b "
                         "}3 repeats, 1..6 is a range and | is a tick), or use --format string if "
                         "it is a page",
                         field_excerpt(stray).text);
}

/* ---- Thousands: 4,096 or 4 096 or 4'096 ---- */

struct grouping {
    struct field first, padded; /* 4,096 has a padded part, and 8,192 has none */
    uint64_t first_line, padded_line;
    bool other_comma, other_gap; /* 1,2 has the one, and 1, 2 the other */
    bool any_even;               /* as in 100,200, which is likelier to be two */
    size_t numbers;
};

static void search_for_groups(const struct sampled *line, struct grouping *found)
{
    struct field before = {0}, number;
    for (const char *at = line->text; class_of(*at) != LINE_END && found->numbers < WORDS_SEARCHED;
         at += number.length ? number.length : 1) {
        number = (struct field){at, 0};
        while (is_digit(at[number.length]))
            number.length++;
        if (!number.length)
            continue;
        bool adjacent = before.length && at == before.text + before.length + 1;
        bool fits = adjacent && before.length <= 3 && before.text[0] != '0' && number.length == 3;
        struct field whole = {before.text, before.length + 4};
        if (fits && at[-1] == ',' && !found->first_line) {
            found->first = whole;
            found->first_line = line->line;
        }
        if (fits && *at == '0' && before.length < 3 && strchr(", '", at[-1]) &&
            !found->padded_line) {
            found->padded = whole;
            found->padded_line = line->line;
        }
        found->any_even |= fits && at[-1] == ',' && before.length == 3;
        found->other_comma |= adjacent && at[-1] == ',' && number.length != 3;
        found->other_gap |= found->numbers > 0 && !(adjacent && at[-1] == ',');
        found->numbers++;
        before = number;
    }
}

/* Returns its line, or 0. With `likely`, it passes over what is as likely to be two numbers. */
static uint64_t find_grouped_number(const struct sample *sample, bool likely, struct field *number)
{
    struct grouping found = {0};
    for (size_t i = sample->titles; i < sample->count; i++)
        search_for_groups(&sample->lines[i], &found);
    *number = found.padded_line ? found.padded : found.first;
    if (found.padded_line)
        return found.padded_line;
    return found.other_gap && !found.other_comma && !(likely && found.any_even) ? found.first_line
                                                                                : 0;
}

static bool check_thousands(struct reader *reader, const struct sample *sample)
{
    struct field number;
    uint64_t line =
        reader->trace->reading.page_size ? find_grouped_number(sample, true, &number) : 0;
    return !line || reader_refuse(reader, line,
                                  "'%s' may be one number; write it with digits alone, or else use "
                                  "--format string, or --fields for a table",
                                  field_excerpt(number).text);
}

/* ---- An address in groups of digits: 0x0001 2000, or 0000 0100 in binary ---- */

static uint64_t page_size_of(const struct reader *reader)
{
    return reader->trace->reading.page_size ? reader->trace->reading.page_size : USUAL_PAGE_SIZE;
}

static bool has_0b(struct field word)
{
    return word.length > 2 && word.text[0] == '0' && word.text[1] == 'b';
}

/* Whether `next` may be the rest of `word`. In a line with commas, a mere space is suspect. */
static bool may_continue(const struct reader *reader, struct field word, struct field next,
                         bool has_commas)
{
    uint64_t value;
    unsigned radix = reader->trace->reading.radix;
    if (next.text != word.text + word.length + 1 || next.text[-1] != ' ' || field_has_0x(next) ||
        !field_hex(next, &value) || !field_hex(word, &value))
        return false;
    if (radix == 2 || (has_0b(word) && radix != 16))
        return field_bits(next, &value) && (has_commas || has_0b(word) ||
                                            (next.length % 4 == 0 && next.length <= 8 &&
                                             1U << next.length <= page_size_of(reader)));
    size_t digits = word.length - (field_has_0x(word) ? 2 : 0);
    return next.length == 4 && digits <= 4 &&
           (field_has_0x(word) ||
            (has_commas && (radix == 16 || looks_hexadecimal(next) || word.text[0] == '0')));
}

/* It is so only if most words are in such groups. */
static bool check_spaced_addresses(struct reader *reader, const struct sample *sample)
{
    struct field first = {0};
    uint64_t line = 0;
    size_t words = 0, joined = 0;
    for (size_t i = sample->titles; i < sample->count; i++) {
        const struct row *row = &sample->lines[i].row;
        const char *text = sample->lines[i].text;
        bool has_commas = text[strcspn(text, ",;\n")] != '\n';
        words += row->count;
        for (const struct field *word = row->fields; word + 1 < row->fields + row->count; word++) {
            if (may_continue(reader, word[0], word[1], has_commas) && joined++ == 0) {
                first = (struct field){word->text, word[0].length + 1 + word[1].length};
                line = sample->lines[i].line;
            }
        }
    }
    return !joined || 5 * joined < 2 * words ||
           reader_refuse(
               reader, line,
               "'%s' may be one address with a space in it; remove the space, or else use "
               "--format string if these are two, or --fields for a table",
               field_excerpt(first).text);
}

bool strays_check(struct reader *reader, const struct sample *sample)
{
    return check_direction(reader, sample) && check_numbering(reader, sample) &&
           check_words(reader, sample) && check_thousands(reader, sample) &&
           (!reader_told_addresses(reader) || check_spaced_addresses(reader, sample));
}

/* ---- What may yet be pages ---- */

/* A string that is wrapped has no line longer than its first. Nor does it start with its length. */
static bool may_start_with_counts(const struct sample *sample)
{
    const struct sampled *first = &sample->lines[sample->titles];
    size_t below = sample->count - sample->titles - 1;
    uint64_t value;
    if (below == 0 || first->row.count > 2)
        return false;
    for (size_t i = 0; i < first->row.count; i++)
        if (!field_decimal(first->row.fields[i], &value))
            return false;
    if (first[1].row.count > first->row.count)
        return !row_count(&first[1].row, only_in_strings) || first->row.count == 1;
    return first->row.count == 1 && below >= 5 && value == below && sample->count < SAMPLE_MAX;
}

void strays_note(struct reader *reader, const struct sample *sample)
{
    const struct sampled *first = &sample->lines[sample->titles];
    struct field number;
    uint64_t line = find_grouped_number(sample, false, &number);
    if (line)
        reader_note(reader, line,
                    "'%s' is read as two numbers; if it is one, write it with digits alone",
                    field_excerpt(number).text);
    if (!reader->trace->reading.skip_lines && may_start_with_counts(sample))
        reader_note(reader, first->line,
                    "'%s' is read as pages; if it counts the frames or the references, put # "
                    "before it or give --skip-lines %llu, and if columns follow, name them with "
                    "--fields",
                    line_excerpt(first->text).text, (unsigned long long)first->line);
    const char *comment = first->text;
    while (class_of(*comment) != LINE_END && comment - first->text < WORDS_SEARCHED)
        comment++;
    if (*comment == '#' && is_digit(comment[1]))
        reader_note(reader, first->line, "skipped '%s' as a comment", line_excerpt(comment).text);
}
