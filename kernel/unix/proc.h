/*
 * /proc. Its directories are ordinary ones, which proc.c brings up to date whenever they are looked
 * at. Its files hold nothing: proc_text.c makes their text as it is read, in Linux's forms.
 */
#pragma once

#include "kernel/unix/file.h"

enum { EXCERPT_SIZE = 4000 };

/* A /proc file's function generates its whole text, and this keeps the part from `start` on. */
struct excerpt {
    const struct process *process; /* that the file is about, if any */
    uint64_t start;
    uint32_t wanted;         /* by the reader. Only pagemap heeds it, and keeps no more */
    uint32_t passed, length; /* bytes of the whole text so far, and bytes kept */
    uint32_t line_start;     /* maps only: where the latest line began in the whole text, */
    vaddr line_address;      /* and its region. The next excerpt goes on from there */
    char text[EXCERPT_SIZE];
};

extern const struct proc_file {
    const char *name; /* NULL after the last */
    void (*write)(struct excerpt *out);
    enum { PROC_OF_PROCESS, PROC_PAGEMAP, PROC_OF_SYSTEM } form;
} proc_files[];

/* Makes an empty directory into /proc. Does nothing with NULL. */
void proc_init(struct inode *directory);
