/*
 * Load control. When the working sets of the active processes do not fit, no replacement policy can
 * help: each process waits for pages that the others take away again. The cure is to have fewer
 * active. There is one rule:
 *
 *     While the system is thrashing and the working sets do not fit, suspend a process.
 *
 * Suspended processes give up their frames and wait in line. The first is resumed when it fits
 * beside the active ones whose turn (turn.h) is not over, so none waits for ever.
 *
 * load.c is that rule. hooks.c has the rest of this header: what the kernel tells load control.
 */
#pragma once

#include "mm/core/space.h"

/* Applies the rule. A timer calls it, while memory is short or anyone is suspended. */
void load_review(void);

/* A new process starts active: nothing is known of its working set until it has run. */
void load_admit(struct task *task);

/* The process is ending. It leaves the line, if it is in it. */
void load_dismiss(struct task *task);

/*
 * The running process is about to return to user mode. If it is suspended, it sleeps here, and then
 * reads its working set back.
 */
void load_checkpoint(void);

/*
 * A fault has mapped this page for the running process. It is `timed` if the program itself
 * trapped for it, so that the time since that trap was spent waiting for the page.
 */
void load_note_fault(struct pte pte, bool timed);
