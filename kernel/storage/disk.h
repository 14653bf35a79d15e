/*
 * The queue of disk requests, and the time that each takes.
 *
 * An emulated disk is as fast as the host's cache, and nobody would thrash on it. So each request
 * is really transferred at once, and completes only when the disk of `disk=` would have finished.
 * Requests are served one at a time, in order.
 */
#pragma once

#include "drivers/ata.h"
#include "kernel/sched/sched.h"

struct disk_request {
    struct link link;
    struct ata_command command;
    bool unmodelled; /* takes no time: it is not part of what the run measures */
    void (*done)(struct disk_request *request); /* called from a timer; see command.failed */
    struct task *waiter;                        /* if there is one, it is woken instead */
};

extern uint64_t swap_pages_read; /* for /proc/vmstat */

/*
 * Does not sleep. The request and its pages must last until it is done. Interrupts may be taken
 * meanwhile, which is safe in the midst of other work because their handlers only mark and wake.
 */
void disk_submit(struct disk_request *request);

/* Sleeps until the request is done, even if the process is killed. Returns false on an error. */
bool disk_transfer(const struct ata_command *command, bool unmodelled);

/*
 * One read for paging, which is counted as the running process's. Each page's worth of the sectors
 * goes to one of `pages`, or is thrown away if that is NULL. Sleeps. Returns false on an error.
 */
bool disk_page_in(struct ata_drive *drive, uint32_t first_sector, uint32_t sectors,
                  void *const pages[]);

/*
 * Reads up to a page at once, bypassing the queue and in no modelled time, for code in mm/watch/
 * that has stopped the clock. Does not sleep. Returns false on an error.
 */
bool disk_peek(struct ata_drive *drive, uint32_t sector, uint32_t sectors, void *page);

/* The modelled time of one command. */
nanoseconds disk_service_time(uint32_t pages);

/* Sleeps until no request is left. */
void disk_drain(void);
