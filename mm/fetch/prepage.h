/*
 * Prepaging: reading up to `prepage=` other pages with the one that has faulted. Starting a hard
 * disk's read costs as much as moving 200 pages, so a good guess is nearly free. The extra pages go
 * to the free list, and no policy hears of one until a soft fault asks for it.
 *
 * A process's latest faults are kept as streams: a fault close to one of them carries that stream
 * on, upwards or downwards. There are then three guesses: the pages ahead of a stream, those behind
 * it, and those around a fault that is in no stream. Only neighbours in memory that are also near
 * on the disk can come with one command; the cleaner sees to it that they often are.
 *
 * Each guess has a credit. Reading a page spends some, and using the page earns back twice as much.
 * So a guess reads more where it works, and soon stops where it does not.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/core/fault_record.h"
#include "mm/core/page_read.h"

/* The most extra pages for one read. A resumed process reads its working set back in whole runs. */
static inline uint32_t prepage_limit(const struct fault *fault)
{
    return fault->ahead && current->residency.restoring ? RUN_MAX : options.prepage;
}

/* Gives a new space its first credit. */
void prepage_start(struct space *space);

/* As fetch_page(), and with the guesses. Sleeps. */
enum outcome prepage_fetch(struct fault *fault);

/* The fault has found its page on the free list, where a guess had put it. */
void prepage_note_used(struct fault *fault);
