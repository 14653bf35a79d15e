/* What the files of /proc say, in Linux's forms (its manual page proc(5)). Nothing here sleeps. */
#pragma once

#include "kernel/process/process.h"

/* Each function goes through its whole text, and this keeps the part that begins at `start`. */
struct excerpt {
    uint64_t start;
    uint32_t wanted;         /* by the reader. Only pagemap heeds it, and keeps no more */
    uint32_t passed, length; /* bytes of the whole text so far, and bytes kept */
    uint32_t line_start;     /* maps only: where the latest line began in the whole text, */
    vaddr line_address;      /* and its region. The next excerpt goes on from there */
    char text[4000];
};

void proc_maps(struct excerpt *out, const struct process *process);
void proc_pagemap(struct excerpt *out, const struct process *process);
void proc_stat(struct excerpt *out, const struct process *process);
void proc_statm(struct excerpt *out, const struct process *process);
void proc_status(struct excerpt *out, const struct process *process);

/* These are about no process. */
void proc_meminfo(struct excerpt *out, const struct process *none);
void proc_vmstat(struct excerpt *out, const struct process *none);
void proc_processors(struct excerpt *out, const struct process *none);
void proc_uptime(struct excerpt *out, const struct process *none);
