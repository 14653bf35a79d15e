/* A trace held in memory, for whatever needs to know its end before its beginning. */
#pragma once

#include "tools/sim/event.h"

/* Starts zeroed. */
struct recording {
    event *events;
    size_t count, room;
    uint32_t pages;
};

void recording_add(struct recording *recording, struct batch batch);

static inline struct batch recording_whole(const struct recording *recording)
{
    return (struct batch){recording->events, recording->count, recording->pages};
}

/*
 * For each reference, the position of the next one to the same page, from 0; NEVER_AGAIN
 * if there is none or the page is freed first. Steps of the start count as references here. The
 * caller frees the array.
 */
uint32_t *recording_future(const struct recording *recording);

/* Leaves it empty. */
void recording_free(struct recording *recording);
