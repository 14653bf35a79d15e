/*
 * Where working sets overlap. Program text, shared mappings and the pages that fork has shared
 * need one frame however many processes use them, so a sum of working sets counts each once.
 */
#pragma once

#include "mm/core/space.h"

/* Starts a sum, in which no page has been counted yet. */
void overlap_begin(void);

/* Adds a working set to the sum. Returns how many of its pages were there already. */
uint32_t overlap_add(struct space *space);

/* After a fork: the two spaces may share pages, each at the same address in both. */
void overlap_note_fork(struct space *parent, struct space *child);
