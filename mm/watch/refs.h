/*
 * The kernel's half of `faultline refs`. The program in user/refs.c locks its own pages, and then
 * touches one page of the string between each two steps. Time is the count of those steps. A trace
 * with process ids has a real process for each, and they take turns in the trace's order.
 */
#pragma once

#include "mm/core/frame.h"
#include "mm/watch/refs_script.h"

extern uint32_t refs_done;

/* frames= may be 1, too few for the program to load itself. It gets more until the string begins.
 */
void refs_prepare(void);

/*
 * Each process calls this once. When all have, the policy and the counts start afresh, and the
 * first `columns` references are reported in full. Sleeps. Returns false if the script cannot be
 * played, or a process has a page that is not locked.
 */
bool refs_begin(const struct script_header *script, uint32_t process, uint32_t columns);

/* Sleeps until so many words of the script are done. Returns false if the process is killed. */
bool refs_await(uint32_t words);

/* The script's next word is done: advances time, and reports. Sleeps. False if no word was due. */
bool refs_step(uint32_t word);

/* The run is over, though the string may have been cut short. */
void refs_end(void);

/* The frame of the page that a word names in the running process, or NULL if it is not resident. */
struct frame *refs_frame_of(uint32_t word);

/* Which of the string's pages this is. */
static inline uint32_t refs_page_number(struct page *page)
{
    return (frame_of(page)->mapping.address - SCRIPT_PAGES_AT) / PAGE_SIZE;
}
