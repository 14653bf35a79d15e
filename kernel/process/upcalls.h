/* Upcalls: the functions of higher layers that kernel/process/ calls. */
#pragma once

#include "kernel/process/process.h"

/* kernel/unix/file.c. A child of the kernel starts with the console as 0, 1 and 2. */
void files_inherit(struct process *child, const struct process *parent);
void files_close_on_exec(void);
void files_close_all(void);

/* kernel/unix/tree.c: the contents of the file at that path, or NULL. */
struct object *tree_find_contents(const char *path);

/* kernel/unix/signal.c: at a fork, an exec and an exit. */
void signals_inherit(struct process *child, const struct process *parent);
void signals_forget_handlers(void);
void signals_announce_exit(void);

/* kernel/report/notes.c: if the ending process failed, names a call that it was refused. */
void note_explain_failure(void);

/* kernel/report/sample.c: the running process has a new program. */
void sample_name_process(void);

/* kernel/trap.c: runs last before user mode. It may suspend, preempt or end the process. */
void trap_prepare_return(void);
