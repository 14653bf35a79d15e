/* Reading a file in large pieces, and cutting them at the ends of lines. */
#include "tools/sim/text/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/text/unicode.h"

enum {
    FIRST_SIZE = 256 * KIB,
    LAST_SIZE = LINE_MIB_MAX * MIB,
    LINES_WANTED = 16, /* in a block, so that its form can be told even if they are long */
};

static void stop(struct input *input, const char *problem)
{
    input->ended = true;
    input->problem = problem;
}

static void fill(struct input *input)
{
    char *fresh = input->buffer + input->filled;
    size_t length = fread(fresh, 1, input->size - input->filled, input->file);
    const char *zero = memchr(fresh, '\0', length);
    input->filled += zero ? (size_t)(zero - fresh) : length;
    if (zero) {
        stop(input, "a zero byte: this is not plain text");
    } else if (ferror(input->file)) {
        stop(input, strerror(errno));
    } else if (input->filled < input->size) {
        input->buffer[input->filled++] = '\n';
        stop(input, NULL);
    }
}

static void enlarge(struct input *input)
{
    input->size = input->size ? 2 * input->size : FIRST_SIZE;
    char *larger = host_alloc(input->size, 1);
    if (input->buffer)
        memcpy(larger, input->buffer, input->filled);
    free(input->buffer);
    input->buffer = larger;
}

/* A CR that is the last byte read may yet turn out to be half of a CR LF. */
static bool ends_line(const struct input *input, size_t at)
{
    const char *text = input->buffer;
    return text[at] == '\n' || (text[at] == '\r' && at + 1 < input->filled && text[at + 1] != '\n');
}

/* Where the `nth` line from the last ends, or 0 if there are not so many. */
static size_t line_end_from_last(const struct input *input, unsigned nth)
{
    for (size_t end = input->filled; end > 0; end--)
        if (ends_line(input, end - 1) && --nth == 0)
            return end;
    return 0;
}

static void replace_lone_returns(char *at, const char *end)
{
    for (; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        if (at + 1 == end || at[1] != '\n')
            *at = '\n';
}

bool input_next(struct input *input, struct block *block)
{
    if (!input->buffer)
        enlarge(input);
    input->filled -= input->given;
    memmove(input->buffer, input->buffer + input->given, input->filled);
    while (!input->ended) {
        fill(input);
        if (input->ended || input->size == LAST_SIZE || line_end_from_last(input, LINES_WANTED))
            break;
        enlarge(input);
    }
    input->given = line_end_from_last(input, 1);
    _Static_assert(LINE_MIB_MAX == 64, "the message states the limit");
    if (!input->given && !input->ended)
        stop(input, "too long; a line must be shorter than 64 MiB");
    char *end = input->buffer + input->given;
    replace_lone_returns(input->buffer, end);
    end = unicode_simplify(input->buffer, end);
    *block = (struct block){input->buffer, skipping_apply(&input->skipping, input->buffer, end)};
    return input->given > 0;
}

void input_free(struct input *input)
{
    skipping_free(&input->skipping);
    free(input->buffer);
}
