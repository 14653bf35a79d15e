/*
 * `refs --explain`: a sentence that says why each victim was chosen.
 *
 * Nothing here knows any policy. It notes which pages and bits the policy reads on its way to a
 * victim (mm/policy/looks.h), and reports that. So it explains a student's own policy too.
 */
#pragma once

#include "mm/policy/looks.h"

#define BEFORE_THE_START UINT32_MAX /* a time that the exercise does not give */

/* Starts to follow the policy. Times are kept only for the string's first `pages` pages. */
void explain_prepare(uint32_t pages);

/* No more sentences are sent. */
void explain_stop(void);

/* A page of the string has been touched. `loaded` says whether that brought it into memory. */
void explain_note_use(uint32_t page, bool loaded, uint32_t time);

/* Says where the page went, if the fault replaced none. */
void explain_end_reference(bool faulted, bool from_buffer);

/* Forgets what the policy has read so far, as in a tick: that does not explain the next victim. */
void explain_forget_looks(void);

/* Whether the policy has ever made this kind of call. */
bool explain_has_seen(enum policy_look look);
