/* The tree of files as a whole: filling it at boot, and saving files from it at power-off. */
#pragma once

#include "kernel/storage/archive.h"

/* The program disk's files, and then /tmp, /dev and /proc. Sleeps. */
bool tree_init(struct ata_drive *drive, struct message *why);

/* Sends the launcher the files that --save asks for. Sleeps. */
void tree_save(void);

void tree_free(void);
