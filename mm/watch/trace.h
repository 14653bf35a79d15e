/*
 * Traces: sending each reference to the launcher (trace=on), and reading a trace that was recorded
 * in an earlier run, from which `opt` learns when each page will next be used.
 */
#pragma once

#include "kernel/lib/format.h"
#include "mm/core/fault_record.h"

/* Tells the user and the launcher if the references are not going to be exact. */
void trace_start(void);

/* If the policy needs the future: `future` is the program disk's file .future, or NULL. */
bool trace_open_future(const struct object *future, struct message *why);

/* While this is set, references are neither sent nor matched with the recorded trace. */
extern bool trace_paused;

/* A trace names a file's page by its offset. At its first touch, this sends its address too. */
void trace_note_mapping(const struct fault *fault);

/* Records one reference. */
void trace_reference(page_id id, bool write);
