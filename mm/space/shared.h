/*
 * The steps of a fault that differ in a region that maps an object (mm/core/object.h): a program's
 * code, a file, or shared memory.
 *
 * A shared mapping uses the object's own frames, so all see each other's writes. A private mapping
 * uses them until it writes, and then has a copy like any page of its heap.
 */
#pragma once

#include "mm/core/fault_record.h"

/* Finds which page of which object the fault wants. */
void shared_look_up(struct fault *fault);

/* Gives the object an entry for that page. Returns false if kernel memory runs out. */
bool shared_make_entry(const struct fault *fault);

/* Asks the object where the page is, since the page table does not know. Sets fault->frame. */
enum fault_kind shared_classify(struct fault *fault);

/* Whether the page is a program's initialised data, to be read straight from the program disk. */
bool shared_is_program_data(const struct fault *fault);

/* Reads such a page into a frame that no other process can find. Sleeps. */
enum outcome shared_fetch_program_data(struct fault *fault);

/* Just before fault->frame is mapped: makes it the object's frame, or a private copy. */
void shared_settle(struct fault *fault);

/* For read() and write(): puts the page in the caller's resident set, though no entry maps it. */
void shared_install_unmapped(struct fault *fault);

/* The page has been mapped. Limits how many entries of one process point to its frame. */
void shared_limit_aliases(struct fault *fault);
