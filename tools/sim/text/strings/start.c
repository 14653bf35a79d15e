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

static bool take_bits(struct field *page, struct preload *step)
{
    const char *slash = memchr(page->text, '/', page->length);
    if (!slash)
        return true;
    struct field bits = field_from(*page, (size_t)(slash + 1 - page->text));
    page->length -= bits.length + 1;
    if (!field_among(bits, "00|01|10|11"))
        return false;
    step->flags &= bits.text[0] == '1' ? ~0U : ~(uint32_t)PRELOAD_USED;
    step->flags |= bits.text[1] == '1' ? PRELOAD_DIRTY : 0;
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

/* Counts the new page among those that come after each earlier one of its process. */
static void note_order(struct reader *reader, uint32_t place)
{
    reader->start_process[place] = (uint16_t)reader->process;
    for (uint32_t i = 0; i < place; i++)
        reader->trace->premises.start[i].later += reader->start_process[i] == reader->process;
}

const char *start_add(struct reader *reader, struct field page, struct preload step)
{
    struct trace *trace = reader->trace;
    struct premises *premises = &trace->premises;
    struct mention mention = {.access = ACCESS_START};
    bool again = step.flags & PRELOAD_AGAIN;
    _Static_assert(PRELOAD_FRAMES_MAX == 4096, "the message states the limit");
    if (!again && premises->start_frames == PRELOAD_FRAMES_MAX)
        return "is past the limit of 4096 frames";
    if (token_take_suffix(&(struct token){.text = page}))
        return "has R or W; a written page is given as 7/11, or in a table with M=1";
    if (trace->form == FORM_CHARS && page.length > 1 && (uint8_t)page.text[0] < 128)
        return "cannot be a page, as each character is one; put spaces between them";
    if (!again && trace->page_size && field_number(page, &mention.page) &&
        mention.page >= trace->page_size)
        reader_note(reader, reader->first_line,
                    "'%s' in %s is read as a page's number, and not as an address",
                    field_excerpt(page).text, trace->reading.state ? "--state" : "--start");
    if (!find_page(reader, page, &mention))
        return premises->has_processes ? "is not a process and a page, as in '1:7/10 >2:7/01'"
               : trace->reading.state  ? "is not a page"
                                       : "is not a page with its bits, as in '7/10 >8/01 9'";
    if (!again && trace->pages.count == premises->start_frames++)
        return "is in two frames";
    if (!(step.flags & PRELOAD_TIMED))
        note_order(reader, premises->start_count);
    premises->start[premises->start_count++] = step;
    return reader_emit(reader, mention) ? NULL : "is one page too many";
}

static bool read_frame(struct reader *reader, struct field written, bool hand)
{
    struct preload step = {.frame = reader->trace->premises.start_frames,
                           .flags = PRELOAD_USED | (hand ? PRELOAD_HAND : 0)};
    struct field page = written;
    const char *problem = take_bits(&page, &step)
                              ? start_add(reader, page, step)
                              : "needs the two bits U and D after its /, as in a/10";
    return !problem || refuse_frame(reader, written, problem);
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
    size_t length = strlen(given);
    char *line = host_alloc(length + 1, 1);
    for (size_t i = 0; i < length; i++)
        line[i] = (char)(strchr("\n[]()'", given[i]) ? ' ' : given[i]);
    *unicode_simplify(line, line + length) = '\n';
    bool ok = read_frames(reader, line);
    free(line);
    return ok;
}
