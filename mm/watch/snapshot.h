/* All of memory as one `state` record: every process, and every frame that holds a user's page. */
#pragma once

#include "kernel/x86/layout.h"

/* It also has the map of process `pid`, and the entries that lead to `address`. Changes nothing. */
void snapshot_send(int pid, vaddr address);
