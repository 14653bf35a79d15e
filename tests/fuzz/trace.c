/* A libFuzzer target for the trace reader. The first byte picks the flags. */
#include <stdlib.h>
#include <string.h>

#include "tools/sim/text/trace.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_batch(void *context, struct batch batch)
{
    size_t *references = context;
    for (size_t i = 0; i < batch.count; i++) {
        require(event_page(batch.events[i]) <= batch.pages);
        require(event_page(batch.events[i]) < batch.pages ||
                event_access(batch.events[i]) >= ACCESS_TICK);
        require(event_access(batch.events[i]) <= ACCESS_SWITCH);
        *references += event_is_reference(batch.events[i]);
    }
}

/* A range or a count of millions is legal, and would take all of the fuzzer's time. */
static bool may_count_for_long(const uint8_t *data, size_t size, bool has_counts)
{
    size_t digits = 0, most_digits = 0;
    for (size_t i = 0; i < size; i++) {
        bool silent = data[i] > 127; /* it may be a full-width digit, or vanish */
        digits = hex_digits_plus_one[data[i]] || silent ? digits + 1 : 0;
        most_digits = digits > most_digits ? digits : most_digits;
        has_counts |= silent || (data[i] && strchr(".-~tT", data[i]));
    }
    return has_counts && most_digits > 3 && most_digits < 10;
}

/* So is a repeat of millions. One of ten digits is not. */
static bool may_repeat_for_long(const uint8_t *data, size_t size)
{
    size_t all_digits = 0;
    for (size_t i = 0; i < size; i++) {
        size_t digits = 0;
        while (data[i] == '}' && i + digits + 1 < size && is_digit((char)data[i + digits + 1]))
            digits++;
        if (digits == 1 && data[i + 1] == '1')
            continue;
        if (digits <= 9 || data[i + 1] == '0')
            all_digits += digits;
    }
    return all_digits > 5;
}

/* Those flags that take free text get the input's first line, in which ~ starts a new one. */
static bool choose_flags(struct reading *reading, uint8_t choice, const char *line)
{
    static const char *const flags[][2] = {
        {"--fields", "pid,page"},
        {"--fields", "-,address,op,pid"},
        {"--fields", "page,count,-"},
        {"--page-size", "100"},
        {"--radix", "16"},
        {"--radix", "10"},
        {"--start", "1/01 >a"},
        {"--start", NULL},
        {"--fields", NULL},
        {"--page-size", NULL},
        {"--radix", "2"},
        {"--skip", "^[a-z]"},
        {"--skip-lines", "1"},
        {"--state", NULL},
    };
    struct message why = {0};
    size_t form = choice % 16, flag = choice / 16;
    reading->form = form < FORM_COLUMNS ? (enum form)form : FORM_UNKNOWN;
    reading->pasted = form > FORM_COLUMNS;
    return flag >= COUNT_OF(flags) ||
           (reading_set(reading, flags[flag][0], flags[flag][1] ? flags[flag][1] : line, &why) &&
            reading_check(reading, &why));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2 || may_repeat_for_long(data, size))
        return 0;
    size_t references = 0;
    struct trace trace = {0};
    char line[40] = "";
    for (size_t i = 1; i < size && i < sizeof line && data[i] != '\n'; i++)
        line[i - 1] = (char)(data[i] == '~' ? '\n' : data[i]);
    if (!choose_flags(&trace.reading, data[0], line) ||
        may_count_for_long(data + 1, size - 1, layout_find(&trace.reading.fields, ROLE_COUNT) >= 0))
        return 0;
    trace.file = fmemopen((void *)(data + 1), size - 1, "r");
    require(trace.file != NULL);
    if (trace_read(&trace, check_batch, &references))
        require(references > 0 && trace.why.length == 0);
    else
        require(trace.why.length > 0 && !strchr(trace.why.text, '\033'));
    trace_free(&trace);
    fclose(trace.file);
    return 0;
}
