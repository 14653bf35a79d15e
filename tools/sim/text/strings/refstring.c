/* What each token of a reference string does. */
#include "tools/sim/text/strings/refstring.h"

#include <string.h>

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/strings/tokens.h"
#include "tools/sim/text/unicode.h"

static inline bool let_go(struct refstring *string, struct reader *reader)
{
    bool was_holding = string->holding;
    string->holding = false;
    return !was_holding || repeats_add(&string->repeats, reader, string->held);
}

/* Nothing that follows can belong to the page that is held. */
static bool break_off(struct refstring *string, struct reader *reader)
{
    if (string->range_due)
        return reader_refuse(reader, reader->line, "a range needs a last page, as in 1, 2, ..., 5");
    if (string->letter_due)
        return reader_refuse(reader, reader->line, "this R or W has no page after it");
    string->range.from.series = NO_SERIES;
    return let_go(string, reader);
}

/* `1..3:w` writes all three. With an ellipsis, the ends must agree. */
static bool end_range(struct refstring *string, struct reader *reader, struct mention *last)
{
    struct range *range = &string->range;
    if (string->range_due == TIGHT_RANGE)
        range->before.series = NO_SERIES;
    else if (string->held.access != last->access)
        return reader_refuse(reader, reader->line,
                             "one end of this ellipsis is a read and the other a write");
    if (string->style.lone_letters != LONE_ARE_PAGES)
        return reader_refuse(reader, reader->line,
                             "R and W cannot stand apart in a string with a range; write 1..3:w");
    string->range_due = NO_RANGE;
    range->access = string->held.access == ACCESS_WRITE ? ACCESS_WRITE : last->access;
    string->held.access = last->access = range->access;
    bool ok = let_go(string, reader) && range_fill(range, &string->repeats, reader);
    range->from.series = NO_SERIES;
    return ok;
}

static bool add_page(struct refstring *string, struct reader *reader, struct field word,
                     enum access access)
{
    struct mention mention = {.access = string->letter_due ? string->access_due : access};
    string->letter_due = false;
    string->range.to = term_of(reader, word);
    string->range.to.ends_range = string->range_due;
    if (!reader_read_page(reader, word, &mention) ||
        !(string->range_due ? end_range(string, reader, &mention) : let_go(string, reader)))
        return false;
    string->range.before = string->range.from;
    string->range.from = string->range.to;
    string->held = mention;
    string->holding = true;
    return true;
}

static bool add_lone_letter(struct refstring *string, struct reader *reader, enum access access)
{
    if (string->style.lone_letters == LONE_PRECEDE) {
        bool ok = break_off(string, reader);
        string->letter_due = true;
        string->access_due = access;
        return ok;
    }
    if (!string->holding)
        return reader_refuse(reader, reader->line, "this R or W has no page before it");
    string->held.access = access;
    return break_off(string, reader);
}

/* `W1R2` or `AwBr` */
static bool add_pairs(struct refstring *string, struct reader *reader, struct field word, int place)
{
    for (const char *pair = word.text; pair < word.text + word.length; pair += 2) {
        enum access access;
        form_parse_access((struct field){pair + place, 1}, &access);
        if (!add_page(string, reader, (struct field){pair + !place, 1}, access))
            return false;
    }
    return true;
}

/* FORM_CHARS. An R or W straight after a digit is that page's. */
static bool add_characters(struct refstring *string, struct reader *reader, struct token token)
{
    int place = place_of_paired_letters(token.text);
    if (place >= 0 && !token.marked && (reader->form_guessed || is_digit(token.text.text[!place])))
        return add_pairs(string, reader, token.text, place);
    for (struct field rest = token.text; rest.length > 0;) {
        uint32_t code;
        struct field page = {rest.text,
                             max((uint32_t)unicode_decode(rest.text, rest.length, &code), 1)};
        rest = field_from(rest, page.length);
        enum access access = rest.length ? ACCESS_READ : token.access, letter;
        if (rest.length && is_digit(*page.text) &&
            form_parse_access((struct field){rest.text, 1}, &letter)) {
            access = letter;
            rest = field_from(rest, 1);
        }
        if (*page.text != '-' && !add_page(string, reader, page, access))
            return false;
    }
    return true;
}

static bool begin_range(struct refstring *string, struct reader *reader, bool tight)
{
    if (!string->holding || string->range_due)
        return reader_refuse(reader, reader->line, "a range needs a first page, as in 1..6");
    string->range_due = tight ? TIGHT_RANGE : ELLIPSIS;
    return true;
}

static bool read_word(struct refstring *string, struct reader *reader, struct token token)
{
    const struct style *style = &string->style;
    enum access access;
    if (reader->trace->form == FORM_CHARS)
        return add_characters(string, reader, token);
    if (style->prose && field_among(token.text, "and"))
        return true;
    if (style->prose && field_among(token.text, "to"))
        return begin_range(string, reader, true);
    if (style->lone_letters != LONE_ARE_PAGES && !token.marked &&
        form_parse_access(token.text, &access))
        return add_lone_letter(string, reader, access);
    if (style->suffixes)
        token_take_suffix(&token);
    if (style->letter_suffixes)
        token_take_suffix_of_letter(&token);
    if (style->letter_prefixes)
        token_take_prefix_of_letter(&token);
    if (style->prefixes)
        token_take_prefix(&token);
    return add_page(string, reader, token.text, token.access);
}

/* Three dots go on with the step before them, but `1...3, 5...9` is two ranges. */
static bool read_dots(struct refstring *string, struct reader *reader, struct token dots)
{
    bool tie = *dots.text.text == '~' && dots.text.text > string->line && dots.text.text[-1] == ',';
    if (tie || (*dots.text.text == '~' && string->style.dashes_separate))
        return true;
    return begin_range(string, reader,
                       dots.text.length < strlen("...") ||
                           (!dots.spaced && string->range.before.ends_range));
}

/* At the start of a line it is a bullet, or a minus sign. */
static bool read_dash(struct refstring *string, struct reader *reader, struct token dash)
{
    bool leads = !string->holding || (dash.text.text == skip_separators(string->line) &&
                                      !string->style.dashes_separate);
    if (leads && !dash.spaced)
        return add_page(string, reader, (struct field){dash.text.text, dash.text.length + 1},
                        ACCESS_READ);
    if (leads || string->style.dashes_separate)
        return true;
    if (!string->noted_dash)
        reader_note(reader, reader->line,
                    "a dash between two pages is read as a range, as .. is; if it only separates "
                    "them, write a space");
    string->noted_dash = true;
    return begin_range(string, reader, true);
}

/* `(1 2)3`, `[1, 2] * 3` and `{ 1 2 } 3` may be meant as repeats, and must not give a page 3. */
static bool check_after_group(struct reader *reader, struct token closer, const char *at)
{
    bool brace = closer.kind == TOKEN_CLOSE;
    const char *next = at;
    while (*next == ' ')
        next++;
    bool times = *next == '*' || *next == '^' || (next[0] == '\xc3' && next[1] == '\x97') ||
                 (lower_case(*next) == 'x' && is_digit(next[1 + (next[1] == ' ')]));
    if (closer.text.length > 1 || !(times || is_digit(*(brace ? next : at))))
        return true;
    return reader_refuse(reader, reader->line,
                         "'%s': a repeat needs a count straight after a brace, as in { a b }5, and "
                         "a page needs a comma before it",
                         line_excerpt(closer.text.text).text);
}

static bool read_tick(struct refstring *string, struct reader *reader)
{
    if (!reader->trace->premises.stated_ticks)
        return reader_refuse(reader, reader->line,
                             "this is the first |, and it comes too late to turn the regular ticks "
                             "off; put one at the start of the string");
    return break_off(string, reader) &&
           repeats_add(&string->repeats, reader, (struct mention){0, true, ACCESS_TICK});
}

/* FORM_BITS. Digit i says whether page i is used before the tick that ends the word. */
static bool read_bits(struct refstring *string, struct reader *reader, struct token token)
{
    struct field word = token.text;
    if (field_among(word, "and"))
        return true;
    if (token.marked || word.length < 2 || strspn(word.text, "01") != word.length)
        return reader_refuse(reader, reader->line, "cannot read '%s': the bits form has %s",
                             field_excerpt(word).text, forms[FORM_BITS].expected);
    if (!string->bits_width)
        string->bits_width = word.length;
    if (word.length != string->bits_width)
        return reader_refuse(reader, reader->line,
                             "'%s' does not have %u bits, as the first word has",
                             field_excerpt(word).text, (unsigned)string->bits_width);
    for (size_t page = 0; page < word.length; page++)
        if (word.text[page] == '1' &&
            !repeats_add(&string->repeats, reader, (struct mention){page, false, ACCESS_READ}))
            return false;
    return read_tick(string, reader);
}

static bool read_token(struct refstring *string, struct reader *reader, struct token token,
                       const char *after)
{
    if (reader->trace->form == FORM_BITS && token.kind == TOKEN_WORD)
        return read_bits(string, reader, token);
    if (reader->trace->form == FORM_BITS && (token.kind == TOKEN_TICK || token.kind == TOKEN_DASH))
        return true;
    switch (token.kind) {
    case TOKEN_WORD:
        return read_word(string, reader, token);
    case TOKEN_OPEN:
        return break_off(string, reader) && repeats_open(&string->repeats, reader);
    case TOKEN_CLOSE:
        return check_after_group(reader, token, after) && break_off(string, reader) &&
               repeats_close(&string->repeats, reader, token.text);
    case TOKEN_TICK:
        return read_tick(string, reader);
    case TOKEN_DOTS:
        return read_dots(string, reader, token);
    case TOKEN_DASH:
        return read_dash(string, reader, token);
    case TOKEN_BRACKET:
        return check_after_group(reader, token, after);
    case TOKEN_BACK_ARROW:
        if (!string->noted_arrow)
            reader_note(reader, reader->line,
                        "the pages are read from left to right, against the arrows");
        string->noted_arrow = true;
        break;
    }
    return true;
}

/* A spreadsheet writes two thousand as "2,000". */
static bool is_grouped_number(const char *at)
{
    const char *end = at;
    while (is_digit(*end))
        end++;
    return end > at && end[0] == ',' && is_digit(end[1]) && is_digit(end[2]) && is_digit(end[3]);
}

/* Returns where the name that starts at `start` ends, if it can be nothing but a page. */
static inline const char *plain_name_end(const struct style *style, const char *start)
{
    const char *end = start;
    while (style->plain_names && (is_letter(*end) || is_digit(*end)))
        end++;
    return style->prose && end > start + 1 ? start : end;
}

/*
 * Nearly all of a long string is plain numbers or names, and this reads those without the tokens,
 * on as many lines as it can. It stops before anything else, which it leaves with the gap in front
 * of it. `latest` gets the last two words, from which a range may follow.
 */
static inline bool read_plain_words(struct refstring *string, struct reader *reader,
                                    const char **at, const char *block_end, struct field latest[2])
{
    enum { DIGITS_THAT_FIT = 19 };
    for (;;) {
        const char *start = skip_separators(*at);
        if (*start == '\n' && start + 1 < block_end &&
            (is_digit(start[1]) || is_letter(start[1]))) {
            reader->line++;
            string->line = *at = ++start;
        }
        const char *end = start;
        uint64_t number = 0;
        for (; is_digit(*end); end++)
            number = number * 10 + (uint64_t)(*end - '0');
        bool named = end == start;
        if (named)
            end = plain_name_end(&string->style, start);
        struct field word = {start, (size_t)(end - start)};
        bool write = end[0] == ':' && end[1] == 'w';
        end += write ? 2 : 0;
        if (!word.length || word.length > DIGITS_THAT_FIT || class_of(*end) == IN_FIELD)
            return true;
        if (start > *at && start[-1] == '"' && reader->form_guessed &&
            !reader->trace->reading.pasted && is_grouped_number(start))
            return reader_refuse(reader, reader->line,
                                 "this comma in quotes may be inside a number; "
                                 "remove it, or use --format string if it is between pages");
        if (!let_go(string, reader))
            return false;
        string->held = (struct mention){reader_page_of(reader, number), named,
                                        write ? ACCESS_WRITE : ACCESS_READ};
        if (named && !reader_name_page(reader, word, &string->held))
            return false;
        string->holding = true;
        reader->any_number |= !named;
        latest[0] = latest[1];
        latest[1] = word;
        *at = end;
    }
}

static bool read_plain_stretch(struct refstring *string, struct reader *reader, const char **at,
                               const char *block_end)
{
    struct field latest[2] = {0};
    if (!read_plain_words(string, reader, at, block_end, latest))
        return false;
    for (int i = 0; i < 2; i++) {
        if (latest[i].text) {
            string->range.before = string->range.from;
            string->range.from = term_of(reader, latest[i]);
        }
    }
    return true;
}

static const char *skip_label(struct reader *reader, const char *line)
{
    const char *rest = after_label(line);
    if (rest > line)
        reader_note(reader, reader->line, "skipped '%s' as a label",
                    field_excerpt((struct field){line, (size_t)(rest - line)}).text);
    return rest;
}

bool refstring_read_lines(struct refstring *string, struct reader *reader, const char **at,
                          const char *block_end)
{
    bool decimal = reader->radix == 10 && reader->trace->form == FORM_STRING;
    if (reader->line == reader->first_line)
        *at = skip_label(reader, *at);
    string->line = *at;
    for (struct token token;;) {
        if (decimal && !string->range_due && !string->letter_due &&
            !read_plain_stretch(string, reader, at, block_end))
            return false;
        if (**at == '\n' || !token_next(at, &token))
            return true;
        if (!read_token(string, reader, token, *at))
            return false;
    }
}

bool refstring_end(struct refstring *string, struct reader *reader)
{
    return break_off(string, reader) && repeats_end(&string->repeats, reader);
}

void refstring_free(struct refstring *string)
{
    repeats_free(&string->repeats);
}
