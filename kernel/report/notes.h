/*
 * Ways in which a program may have gone wrong here, and not on Linux, while still exiting with 0.
 * They are collected during the run, and printed in the summary.
 */
#pragma once

#include "kernel/lib/util.h"

/* The running process asked for a system call, or a form of one, that Faultline lacks. */
void note_refused_call(uint32_t number);

/* getppid() has told it that its parent, which is alive, is process 1, as if it were an orphan. */
void note_parent_is_pid_1(void);

/* As lines of the summary, and as fields of the report. */
void notes_print(void);
void notes_send(void);
