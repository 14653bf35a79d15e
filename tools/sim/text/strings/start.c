/* A frame is a page, with > before it for the hand and /UD after it for its bits. */
#include "tools/sim/text/strings/start.h"

#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/text/strings/tokens.h"
#include "tools/sim/text/unicode.h"

static bool refuse_frame(struct reader *reader, struct field written, const char *reason)
{
    reader->trace->why = (struct message){0};
    return refuse(&reader->trace->why, "--start: '%s' %s", field_excerpt(written).text, reason);
}

static bool take_bits(struct field *page, struct start_frame *frame)
{
    const char *slash = memchr(page->text, '/', page->length);
    if (!slash)
        return true;
    struct field bits = field_from(*page, (size_t)(slash + 1 - page->text));
    page->length -= bits.length + 1;
    if (!field_among(bits, "00|01|10|11"))
        return false;
    frame->used = bits.text[0] == '1';
    frame->dirty = bits.text[1] == '1';
    return true;
}

/* Even where the trace has addresses, these are pages. */
static bool find_page(struct reader *reader, struct field field, struct mention *mention)
{
    struct trace *trace = reader->trace;
    const char *colon = memchr(field.text, ':', field.length);
    if (trace->premises.has_processes != (colon != NULL))
        return false;
    struct field process = {field.text, colon ? (size_t)(colon - field.text) : 0};
    struct field page = field_from(field, colon ? process.length + 1 : 0);
    mention->named = !field_number(page, &mention->page);
    if (colon)
        return reader_own_page(reader, process, page, mention);
    if (mention->named)
        return !trace->page_size && reader_name_page(reader, page, mention);
    *mention = (struct mention){pages_by_number(&trace->pages, mention->page), true, ACCESS_START};
    return true;
}

static bool read_frame(struct reader *reader, struct field written, bool hand)
{
    struct trace *trace = reader->trace;
    struct premises *premises = &trace->premises;
    struct start_frame frame = {.used = true, .hand = hand};
    struct mention mention = {.access = ACCESS_START};
    struct field page = written;
    _Static_assert(START_MAX == 4096, "the message states the limit");
    if (premises->start_count == START_MAX)
        return refuse_frame(reader, written, "is past the limit of 4096 frames");
    if (!take_bits(&page, &frame))
        return refuse_frame(reader, written, "needs the two bits U and D after its /, as in a/10");
    if (token_take_suffix(&(struct token){.text = page}))
        return refuse_frame(reader, written, "has R or W; a written page is given as 7/11");
    if (trace->form == FORM_CHARS && page.length > 1 && (uint8_t)page.text[0] < 128)
        return refuse_frame(reader, written,
                            "cannot be a page, as each character is one; put spaces between them");
    if (trace->page_size && field_number(page, &mention.page) && mention.page >= trace->page_size)
        reader_note(reader, reader->first_line,
                    "'%s' in --start is read as a page's number, and not as an address",
                    field_excerpt(page).text);
    if (!find_page(reader, page, &mention))
        return refuse_frame(reader, written,
                            premises->has_processes
                                ? "is not a process and a page, as in '1:7/10 >2:7/01'"
                                : "is not a page with its bits, as in '7/10 >8/01 9'");
    if (trace->pages.count == premises->start_count)
        return refuse_frame(reader, written, "is in two frames");
    premises->start[premises->start_count++] = frame;
    return reader_emit(reader, mention);
}

static bool read_frames(struct reader *reader, const char *at)
{
    bool any_hand = false;
    for (struct field field; field_next(&at, &field);) {
        bool hand = field.text[0] == '>';
        if (hand && any_hand)
            return refuse_frame(reader, field, "is a second hand");
        any_hand |= hand;
        if (hand && field.length == 1 && !field_next(&at, &field))
            return refuse_frame(reader, field, "needs a page after it");
        if (!read_frame(reader, field_from(field, field.text[0] == '>'), hand))
            return false;
    }
    return *at == '\n' || refuse_frame(reader, (struct field){at, 1}, "is not a page");
}

bool start_read(struct reader *reader)
{
    const char *given = reader->trace->reading.start;
    if (!given)
        return true;
    size_t length = strlen(given);
    char *line = host_alloc(length + 1, 1);
    for (size_t i = 0; i < length; i++)
        line[i] = (char)(strchr("\n[]()'", given[i]) ? ' ' : given[i]);
    *unicode_simplify(line, line + length) = '\n';
    bool ok = read_frames(reader, line);
    free(line);
    reader->first_name_line = 0;
    return ok;
}
