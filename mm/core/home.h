/*
 * A page's "home" is where on disk a copy of it is: the number of a swap slot, or the number of a
 * sector of the program disk with HOME_IN_FILE added.
 *
 * A hash table finds the frame that holds the page with a given home, as Linux's swap cache does.
 * So a page that several processes share is read only once: a program's code, or what was in swap
 * when a process forked.
 */
#pragma once

#include "mm/core/frame.h"
#include "mm/core/swap.h"

#define HOME_IN_FILE (1U << 31)

static inline bool home_is_file(uint32_t home)
{
    return home & HOME_IN_FILE;
}

static inline bool home_is_slot(uint32_t home)
{
    return home && !home_is_file(home);
}

void homes_init(void);

/* NULL if no frame has that home. The frame may still be LOADING. */
struct frame *home_find_frame(uint32_t home);

extern uint32_t frames_from_archive; /* how many have their home on the program disk */

/* Gives a frame its home. A frame counts as one user of its slot. */
void home_give(struct frame *frame, uint32_t home);

/* Does nothing for a frame that has no home. */
void home_forget(struct frame *frame);

/* Marks the page clean, with its copy in `slot`. If `slot` is 0, its contents may be lost. */
void home_replace(struct frame *frame, uint32_t slot);

/* Reads pages with one command. `file` is used only for homes on the program disk. Sleeps. */
enum read_result home_read(const struct object *file, const struct page_read *pages,
                           uint32_t count);

/* As swap_place() and swap_longest_run(), for a home on either disk. */
uint32_t home_place(uint32_t home);
uint32_t home_longest_run(uint32_t home);
