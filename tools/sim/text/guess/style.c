/* Counting what kinds of word a string has, and drawing the conclusions. */
#include "tools/sim/text/guess/style.h"

#include <string.h>

#include "tools/sim/text/guess/clues.h"
#include "tools/sim/text/strings/tokens.h"

enum { WORDS_SURVEYED = 4096, REMEMBERED = 64 };

/* Whether some stretches, lines or brackets, all hold the same number of pages. */
struct evenness {
    size_t so_far, first, stretches, like_first;
};

struct survey {
    size_t words, pages, lone_letters;
    size_t numbers, characters, long_words;    /* among the pages */
    size_t odd_suffixes, odd_prefixes;         /* like 7B, and P7 */
    size_t suffixed_letters, prefixed_letters; /* like aW, and Wa */
    size_t bit_strings, bare_numbers;
    size_t hundreds, thousands, padded, prefixed_hex;
    bool first_is_letter, last_is_letter, alternating;
    bool any_repeat, any_marked, dash_chain;
    struct field needs_hex, large, bare_number, bare_address, dashed_name;
    struct field first_pages[REMEMBERED];
    struct evenness lines, brackets;
};

static void end_stretch(struct evenness *even)
{
    if (even->so_far == 0)
        return;
    if (even->stretches++ == 0)
        even->first = even->so_far;
    even->like_first += even->so_far == even->first;
    even->so_far = 0;
}

/* `a-b` or `a-b-c` */
static bool is_dashed_letters(struct field word)
{
    for (size_t i = 0; i < word.length; i++)
        if (i % 2 ? word.text[i] != '-' : !is_letter(word.text[i]))
            return false;
    return word.length >= 3 && word.length % 2;
}

static void count_number(struct survey *survey, struct field word, uint64_t value)
{
    survey->numbers++;
    if (value >= 100 && survey->hundreds++ == 0)
        survey->large = word;
    if (!field_has_0x(word) && value >= 10 && survey->bare_numbers++ == 0)
        survey->bare_number = word;
    survey->bit_strings += word.length >= 4 && strspn(word.text, "01") == word.length;
    survey->thousands += value >= 4096;
    survey->prefixed_hex += field_has_0x(word);
    survey->padded += word.length >= 3 && word.text[0] == '0' && !field_has_0x(word);
}

static bool is_long(struct field word)
{
    return word.length >= 4 ||
           (word.length == 3 && is_digit(word.text[0]) && is_digit(word.text[1])) ||
           (word.length == 3 && is_letter(word.text[1]) && is_letter(word.text[2]));
}

static void count_page(struct survey *survey, struct token token)
{
    uint64_t value;
    survey->any_marked |= token.marked;
    if (!token_take_suffix(&token))
        token_take_prefix(&token);
    struct field word = token.text;
    if (field_number(word, &value))
        count_number(survey, word, value);
    else if (token_take_suffix_of_letter(&token))
        survey->suffixed_letters++;
    else if (token_take_prefix_of_letter(&token))
        survey->prefixed_letters++;
    else if (word.length == 1)
        survey->characters++;
    else if (field_decimal((struct field){word.text, word.length - 1}, &value))
        survey->odd_suffixes++;
    else if (field_decimal(field_from(word, 1), &value))
        survey->odd_prefixes++;
    survey->prefixed_hex += !field_number(word, &value) && field_in_radix(word, 10, &value);
    survey->long_words += is_long(word);
    if (!survey->needs_hex.length && needs_radix_16(word))
        survey->needs_hex = word;
    if (!survey->bare_address.length && may_be_bare_address(word))
        survey->bare_address = word;
    if (!survey->dashed_name.length && is_dashed_letters(token.text))
        survey->dashed_name = word;
    if (survey->pages < REMEMBERED)
        survey->first_pages[survey->pages] = word;
    survey->pages++;
    survey->lines.so_far++;
    survey->brackets.so_far++;
}

static void count_word(struct survey *survey, struct token token)
{
    if (field_among(token.text, "and|to"))
        return;
    bool letter = !token.marked && looks_like_access(token.text);
    if (survey->words++ == 0)
        survey->first_is_letter = letter;
    else if (letter == survey->last_is_letter)
        survey->alternating = false;
    survey->last_is_letter = letter;
    if (letter)
        survey->lone_letters++;
    else
        count_page(survey, token);
}

static void survey_line(struct survey *survey, const char *at)
{
    size_t dash_after = SIZE_MAX - 1; /* how many words had come before the last dash */
    for (struct token token; survey->words < WORDS_SURVEYED && token_next(&at, &token);) {
        if (token.kind == TOKEN_WORD)
            count_word(survey, token);
        if (token.kind == TOKEN_BRACKET || (token.kind == TOKEN_CLOSE && token.text.length == 1))
            end_stretch(&survey->brackets);
        survey->any_repeat |= token.kind == TOKEN_CLOSE && token.text.length > 1;
        if (token.kind == TOKEN_DASH || *token.text.text == '~') {
            survey->dash_chain |= survey->words == dash_after + 1;
            dash_after = survey->words;
        }
    }
    if (survey->words < WORDS_SURVEYED)
        end_stretch(&survey->lines);
}

static bool has_tick(struct block block)
{
    if (!memchr(block.start, '|', (size_t)(block.end - block.start)))
        return false;
    for (const char *at = block.start; at < block.end; at = line_after(at))
        if (!line_is_remark(at))
            for (; class_of(*at) != LINE_END; at++)
                if (*at == '|')
                    return true;
    return false;
}

/* ---- Conclusions ---- */

static bool place_lone_letters(struct reader *reader, const struct survey *survey,
                               struct style *style)
{
    bool paired = survey->alternating && survey->words % 2 == 0;
    bool numbers = survey->numbers == survey->pages || reader->trace->page_size;
    if (!survey->lone_letters || !survey->pages || !(numbers || (paired && survey->pages > 1)))
        return true;
    if (!paired && survey->first_is_letter == survey->last_is_letter)
        return reader_refuse(reader, reader->first_line,
                             "it is not clear whether R and W go with the page before them or the "
                             "one after; write 7:w for a write, or use --format string if they are "
                             "pages");
    style->lone_letters = survey->first_is_letter ? LONE_PRECEDE : LONE_FOLLOW;
    if (!numbers)
        reader_note(reader, reader->first_line,
                    "R and W are read as reads and writes; --format string reads them as pages");
    return true;
}

/* Digits, letters, letters with dashes between, or digits with R and W. */
static bool may_be_run_together(struct field word)
{
    size_t digits = 0, letters = 0, accesses = 0;
    for (size_t i = 0; i < word.length; i++) {
        digits += is_digit(word.text[i]);
        letters += is_letter(word.text[i]);
        accesses += i > 0 && is_digit(word.text[i - 1]) &&
                    looks_like_access((struct field){word.text + i, 1});
    }
    if (is_dashed_letters(word))
        return letters >= 3;
    if (place_of_paired_letters(word) >= 0)
        return true;
    return word.length >= 3 && (letters == word.length || digits + accesses == word.length);
}

static void judge_single_word(struct reader *reader, struct field word)
{
    if (may_be_run_together(word)) {
        reader->trace->form = FORM_CHARS;
        reader_note(reader, reader->first_line,
                    "'%s' is read as a page for each character, as by --format chars; --format "
                    "string reads it as one page",
                    field_excerpt(word).text);
    } else if (word.length > 1 && field_is_name(word)) {
        reader_note(reader, reader->first_line,
                    "'%s' is read as one page; --format chars reads a page for each character",
                    field_excerpt(word).text);
    }
}

static size_t count_different(const struct survey *survey, size_t count)
{
    size_t different = 0;
    for (size_t i = 0; i < count; i++) {
        size_t same = 0;
        while (!field_equals(survey->first_pages[same], survey->first_pages[i]))
            same++;
        different += same == i;
    }
    return different;
}

/* Pages are small numbers that come again and again. Addresses are large, and seldom do. */
static void note_doubtful_pages(struct reader *reader, const struct survey *survey)
{
    size_t count = survey->pages < REMEMBERED ? survey->pages : REMEMBERED;
    size_t different = count_different(survey, count);
    struct field first = survey->first_pages[0];
    bool unrepeated = survey->long_words + (survey->pages > 2) >= survey->pages &&
                      different == count && is_long(first) && field_is_name(first);
    bool large = 2 * survey->thousands >= survey->pages ||
                 (2 * survey->hundreds >= survey->pages && 4 * different >= 3 * count);
    if (survey->bit_strings == survey->pages)
        reader_note(
            reader, reader->first_line,
            "numbers such as '%s' are read as pages; if they are addresses, give "
            "--page-size, and --radix 2 for binary; if each is a tick's use bits, --format bits",
            field_excerpt(first).text);
    else if (large || (unrepeated && survey->prefixed_hex) || survey->padded ||
             survey->bare_address.length)
        reader_note(reader, reader->first_line,
                    "numbers such as '%s' are read as pages; if they are addresses, give "
                    "--page-size%s",
                    field_excerpt(survey->hundreds ? survey->large : survey->first_pages[0]).text,
                    unrepeated && !survey->prefixed_hex
                        ? ", and if each digit is a page, --format chars"
                        : "");
    else if (unrepeated)
        reader_note(reader, reader->first_line,
                    "'%s' is read as one page; --format chars reads a page for each character, "
                    "and --page-size reads addresses",
                    field_excerpt(survey->first_pages[0]).text);
    else if (survey->dashed_name.length)
        reader_note(reader, reader->first_line,
                    "'%s' is read as one page; write a..e for a range, and spaces between pages",
                    field_excerpt(survey->dashed_name).text);
}

/* A table that could be told from a string has been refused by now. */
static void note_evenness(struct reader *reader, const struct evenness *even, const char *stretch)
{
    enum { NARROW = 8 };
    bool all = even->like_first == even->stretches;
    bool most = even->first <= NARROW && 2 * even->like_first > even->stretches;
    if (even->first > 1 && even->like_first > 1 && (all || most))
        reader_note(reader, reader->first_line,
                    "%s %llu fields, and all are read as pages; if they are the columns of a "
                    "table, name them with --fields, as in --fields pid,page",
                    stretch, (unsigned long long)even->first);
}

static void find_radix(struct reader *reader, const struct survey *survey)
{
    const struct reading *reading = &reader->trace->reading;
    reader_expect_addresses(reader, survey->needs_hex.length ? 16 : 10);
    reader->trace->hex |= survey->prefixed_hex > 0;
    if (survey->needs_hex.length && !reading->radix)
        reader_note(reader, reader->first_line,
                    "'%s' is hex, so every address is read as hex, as by --radix 16",
                    field_excerpt(survey->needs_hex).text);
    else if (survey->bit_strings == survey->pages && survey->pages > 2 && !reading->radix)
        reader_note(reader, reader->first_line,
                    "'%s' is read as a decimal address; if they are binary, give --radix 2",
                    field_excerpt(survey->first_pages[0]).text);
    else if (survey->bare_numbers && (survey->prefixed_hex || survey->bare_address.length) &&
             !reading->radix)
        reader_note(reader, reader->first_line,
                    "'%s' is read as a decimal address; --radix 16 reads hex",
                    field_excerpt(survey->bare_number).text);
}

bool style_survey(struct reader *reader, struct block block, struct style *style)
{
    struct trace *trace = reader->trace;
    struct survey survey = {.alternating = true};
    if (trace->form == FORM_BITS) {
        trace->premises.stated_ticks = true;
        return true;
    }
    const char *at = after_label(block.start);
    for (; at < block.end && survey.words < WORDS_SURVEYED; at = line_after(at))
        if (!line_is_remark(at))
            survey_line(&survey, at);

    trace->premises.stated_ticks = has_tick(block);
    if (trace->reading.page_size || trace->reading.radix)
        find_radix(reader, &survey);
    style->dashes_separate = survey.dash_chain || trace->form == FORM_CHARS;
    style->suffixes = !survey.odd_suffixes || trace->page_size;
    style->plain_names = !reader->form_guessed && !trace->page_size;
    if (style->plain_names)
        return true;

    style->prefixes = survey.numbers == survey.pages || trace->page_size;
    style->prose = survey.pages > 1 && survey.numbers + survey.characters == survey.pages;
    if (!place_lone_letters(reader, &survey, style))
        return false;
    style->letter_suffixes = survey.suffixed_letters > 0 && survey.pages > 1 &&
                             survey.suffixed_letters + survey.characters == survey.pages;
    style->letter_prefixes = survey.prefixed_letters == survey.pages && survey.pages > 2;
    style->plain_names = style->lone_letters == LONE_ARE_PAGES && !style->prefixes &&
                         !style->letter_suffixes && !style->letter_prefixes;
    if (style->letter_suffixes || style->letter_prefixes)
        reader_note(reader, reader->first_line,
                    "R or W beside a letter is read as a read or a write; --format string reads it "
                    "as part of the name");
    bool pairs = style->lone_letters != LONE_ARE_PAGES && survey.alternating;
    bool numeric = 2 * survey.numbers > survey.pages;
    if (reader->form_guessed && !pairs) {
        if (numeric || (survey.lines.first <= 3 && survey.lines.stretches > 2))
            note_evenness(reader, &survey.lines, "the lines have");
        if ((numeric || survey.brackets.first <= 3) &&
            (survey.lines.stretches == 1 || survey.lines.first != survey.brackets.first))
            note_evenness(reader, &survey.brackets, "each bracket has");
    }
    if (trace->page_size || survey.pages == 0)
        return true;
    if (survey.words > 1 || survey.any_repeat)
        note_doubtful_pages(reader, &survey);
    else if (!survey.any_marked)
        judge_single_word(reader, survey.first_pages[0]);
    return true;
}
