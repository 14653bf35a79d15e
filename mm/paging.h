/* The paging system as the rest of the kernel sees it: starting, running and stopping it. */
#pragma once

#include "kernel/base/multiboot.h"
#include "kernel/base/time.h"

/* Sets up the frames and the kernel's heap. */
void paging_init(const struct boot_info *boot);

/* Starts the policy that `options` names, once the disks are known. */
bool paging_start(struct message *why);

/* The running process has trapped, after running in user mode for the time `stay`. */
void paging_after_user(nanoseconds stay);

/* The running process is about to return to user mode. May sleep. */
void paging_before_user(void);

/* With no process left: lets the disk finish and empties the buffer. Sleeps. */
void paging_stop(void);

/* Panics unless frames, slots and kernel memory are as they were at paging_start(). Sleeps. */
void paging_check_for_leaks(void);

/* The kernel memory that paging takes, page tables aside. */
extern uint32_t paging_overhead_bytes;
