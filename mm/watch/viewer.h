/*
 * The link to the web page (tools/web), here called the host, which draws memory as it changes.
 * Every few milliseconds the kernel reads the debug port to ask it what to do.
 */
#pragma once

#include "kernel/sched/sched.h"
#include "mm/core/fault_record.h"

/* Starts asking, if the web page is there. Call after time_reset(). An order wakes `on_order`. */
void viewer_start(struct wait_queue *on_order);

/* The host's command (kernel/process/orders.h), or NULL. The text lasts until viewer_answer(). */
char *viewer_order(void);

/* `refusal` is "" if the order was carried out. The host sends no other order until this. */
void viewer_answer(const char *refusal);

/* snapshot.c: describes all of memory, the map of one process, and its entries for `address`. */
void snapshot_send(int pid, vaddr address);

/* The running process has been killed, and is about to end. */
void viewer_killed(void);

/* Whether the host wants the calls below, which cost too much to make at every fault. */
extern bool viewer_follows_faults;

/* Nothing has been done about the fault yet. Its kind is not FAULT_NONE. */
void viewer_fault(struct fault *fault);

/* A page is about to leave a resident set, or has just joined one. */
void viewer_page_leaving(const struct space *space, vaddr address);
void viewer_page_arrived(const struct space *space, vaddr address);
