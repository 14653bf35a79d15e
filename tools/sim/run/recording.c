/* Holding events, and reading the future off them in one pass from the end. */
#include "tools/sim/run/recording.h"

#include <stdlib.h>
#include <string.h>

#include "mm/policy/policy.h"
#include "tools/sim/host.h"

enum { FIRST_ROOM = 4 * MIB }; /* room that is not used costs nothing, and growing is slow */

void recording_add(struct recording *recording, struct batch batch)
{
    if (batch.count == 0)
        return;
    size_t count = recording->count + batch.count;
    recording->events = host_grow(recording->events, &recording->room,
                                  count > FIRST_ROOM ? count : FIRST_ROOM, sizeof(event));
    memcpy(recording->events + recording->count, batch.events, batch.count * sizeof(event));
    recording->count = count;
    recording->pages = batch.pages;
}

uint32_t *recording_future(const struct recording *recording)
{
    uint32_t references = 0;
    for (size_t i = 0; i < recording->count; i++)
        references += event_access(recording->events[i]) <= ACCESS_START;
    uint32_t *future = host_alloc(references, sizeof *future);
    uint32_t *next_use = host_alloc(recording->pages, sizeof *next_use);
    for (uint32_t page = 0; page < recording->pages; page++)
        next_use[page] = NEVER_AGAIN;
    uint32_t position = references;
    for (size_t i = recording->count; i-- > 0;) {
        event e = recording->events[i];
        if (event_access(e) == ACCESS_FREE) {
            next_use[event_page(e)] = NEVER_AGAIN;
        } else if (event_access(e) <= ACCESS_START) {
            future[--position] = next_use[event_page(e)];
            next_use[event_page(e)] = position;
        }
    }
    free(next_use);
    return future;
}

void recording_free(struct recording *recording)
{
    free(recording->events);
    *recording = (struct recording){0};
}
