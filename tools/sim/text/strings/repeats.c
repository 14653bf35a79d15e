/* Holding what is between braces, and playing it. */
#include "tools/sim/text/strings/repeats.h"

#include <stdlib.h>

#include "tools/sim/host.h"

static bool add_item(struct repeats *repeats, struct reader *reader, struct item item)
{
    if (repeats->count == REPEAT_ITEMS_MAX)
        return reader_refuse(reader, repeats->open[0].line,
                             "this { has more than %u pages and groups written inside it",
                             (unsigned)REPEAT_ITEMS_MAX);
    repeats->items = host_grow(repeats->items, &repeats->room, repeats->count + 1, sizeof item);
    repeats->items[repeats->count++] = item;
    return true;
}

static bool play_group(const struct item *items, uint32_t start, struct reader *reader)
{
    for (uint32_t round = 0; round < items[start].times; round++) {
        for (uint32_t i = start + 1; i < items[start].end;
             i = items[i].times ? items[i].end : i + 1)
            if (items[i].times ? !play_group(items, i, reader)
                               : !reader_emit(reader, items[i].reference))
                return false;
    }
    return true;
}

bool repeats_open(struct repeats *repeats, struct reader *reader)
{
    if (repeats->depth == NESTING_MAX)
        return reader_refuse(reader, reader->line, "repeats may nest at most %u deep",
                             (unsigned)NESTING_MAX);
    repeats->open[repeats->depth++] =
        (struct open_group){(uint32_t)repeats->count, reader->line, 0};
    return add_item(repeats, reader, (struct item){0});
}

/* `field` is the brace and its count. */
static bool check_repeat(const struct repeats *repeats, struct reader *reader, struct field field,
                         uint64_t *times)
{
    if (repeats->depth == 0)
        return reader_refuse(reader, reader->line, "this } has no { before it");
    if (field.length > 1 &&
        (!field_decimal(field_from(field, 1), times) || *times < 1 || *times > REPEATED_MAX))
        return reader_refuse(reader, reader->line,
                             "'%s' needs a count from 1 to %u straight after the brace, as in "
                             "{ a b }5",
                             field_excerpt(field).text, (unsigned)REPEATED_MAX);
    uint64_t length = repeats->open[repeats->depth - 1].length;
    if (length == 0)
        return reader_refuse(reader, reader->line, "there is nothing between { and } to repeat");
    if (length > (REPEATED_MAX - repeats->repeated) / *times)
        return reader_refuse(reader, reader->line, "repeats may make at most %u references in all",
                             (unsigned)REPEATED_MAX);
    return true;
}

bool repeats_close(struct repeats *repeats, struct reader *reader, struct field brace)
{
    uint64_t times = 1;
    if (!check_repeat(repeats, reader, brace, &times))
        return false;
    const struct open_group *group = &repeats->open[--repeats->depth];
    repeats->items[group->start] =
        (struct item){.times = (uint32_t)times, .end = (uint32_t)repeats->count};
    if (repeats->depth > 0) {
        repeats->open[repeats->depth - 1].length += group->length * times;
        return true;
    }
    repeats->repeated += group->length * times;
    repeats->count = 0;
    return play_group(repeats->items, 0, reader);
}

bool repeats_hold(struct repeats *repeats, struct reader *reader, struct mention mention)
{
    repeats->open[repeats->depth - 1].length++;
    return add_item(repeats, reader, (struct item){.reference = mention});
}

bool repeats_end(const struct repeats *repeats, struct reader *reader)
{
    return repeats->depth == 0 ||
           reader_refuse(reader, repeats->open[repeats->depth - 1].line, "this { is never closed");
}

void repeats_free(struct repeats *repeats)
{
    free(repeats->items);
}
