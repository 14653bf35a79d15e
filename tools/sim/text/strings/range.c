/* Finding a range's step, and counting from one end to the other. */
#include "tools/sim/text/strings/range.h"

#include <inttypes.h>
#include <string.h>

struct term term_of(const struct reader *reader, struct field word)
{
    struct term term = {0};
    size_t stem = word.length;
    while (stem > 0 && is_digit(word.text[stem - 1]))
        stem--;
    if (reader->trace->page_size ? field_in_radix(word, reader->radix, &term.value)
                                 : field_number(word, &term.value)) {
        term.series = NUMBERS;
    } else if (word.length == 1 && is_letter(word.text[0])) {
        term = (struct term){.series = LETTERS, .value = (uint8_t)word.text[0]};
        term.stem[0] = word.text[0] == lower_case(word.text[0]) ? 'a' : 'A';
    } else if (stem < sizeof term.stem && field_decimal(field_from(word, stem), &term.value)) {
        term.series = NUMBERED_NAMES;
        memcpy(term.stem, word.text, stem);
        term.digits = word.text[stem] == '0' ? (int)(word.length - stem) : 0;
    }
    return term;
}

static bool in_one_series(const struct term *a, const struct term *b)
{
    return a->series != NO_SERIES && a->series == b->series && !strcmp(a->stem, b->stem);
}

static uint64_t distance(const struct term *a, const struct term *b)
{
    return a->value > b->value ? a->value - b->value : b->value - a->value;
}

/* The step before the dots goes on, if that leads to the end. Only a step of 1 is beyond doubt. */
static uint64_t find_step(const struct range *range, struct reader *reader)
{
    const struct term *before = &range->before, *from = &range->from, *to = &range->to;
    if (!in_one_series(before, from) || before->value == from->value)
        return 1;
    uint64_t step = distance(before, from), length = distance(from, to);
    bool onward = (from->value > before->value) == (to->value > from->value);
    if (onward == (step == 1))
        return 1;
    if (!onward || length % step || length == step)
        step = 1;
    reader_note(
        reader, reader->line,
        "the ellipsis is read as counting %s by %llu; if that is wrong, write the pages out",
        to->value > from->value ? "up" : "down", (unsigned long long)step);
    return step;
}

static bool add_term(const struct range *range, uint64_t value, struct repeats *repeats,
                     struct reader *reader)
{
    const struct term *from = &range->from;
    struct mention mention = {.page = reader_page_of(reader, value), .access = range->access};
    if (from->series != NUMBERS) {
        char name[2 * NAME_LENGTH_MAX] = {(char)value};
        int digits = from->digits > range->to.digits ? from->digits : range->to.digits;
        if (from->series == NUMBERED_NAMES)
            snprintf(name, sizeof name, "%s%0*" PRIu64, from->stem, digits, value);
        if (!reader_read_page(reader, (struct field){name, strlen(name)}, &mention))
            return false;
    }
    return repeats_add(repeats, reader, mention);
}

bool range_fill(const struct range *range, struct repeats *repeats, struct reader *reader)
{
    const struct term *from = &range->from, *to = &range->to;
    if (!in_one_series(from, to) || from->value == to->value)
        return reader_refuse(reader, reader->line,
                             "a range needs two different ends of one kind, as in 1..6, e..a or "
                             "P1..P4");
    uint64_t step = find_step(range, reader), steps = distance(from, to) / step;
    if (steps >= PAGES_MAX || steps > REPEATED_MAX - repeats->repeated)
        return reader_refuse(reader, reader->line,
                             "a range may have at most %u pages, and ranges and repeats together "
                             "may make at most %u references",
                             (unsigned)PAGES_MAX, (unsigned)REPEATED_MAX);
    if (repeats->depth == 0)
        repeats->repeated += steps;
    for (uint64_t i = 1; i < steps; i++)
        if (!add_term(range,
                      to->value > from->value ? from->value + i * step : from->value - i * step,
                      repeats, reader))
            return false;
    return true;
}
