/*
 * The kernel's half of `faultline refs`. The program in user/refs.c locks its own pages, and then
 * touches one page of the string between each two steps. Time is the count of those steps. A trace
 * with process ids has a real process for each, and they take turns in the trace's order.
 */
#pragma once

#include "mm/core/frame.h"
#include "mm/watch/refs_script.h"

/* What is being played, and how far it has got. */
extern struct playing {
    struct script_header script;
    uint32_t references; /* done so far */

    /* The frames that were full at the start (mm/policy/preload.h). */
    uint32_t start_frames, oldest_frame;
    bool start_has_times, start_has_hand;
} playing;

/* At boot. frames= may be 1, too few for the program to load, so it gets more until it begins. */
void refs_prepare(void);

/*
 * The program's three system calls, which sleep. Each process begins once, with all its pages
 * locked. When all have, the policy and the counts start afresh, and the first `columns` references
 * are reported in full. A process then awaits its turn, when so many words of the script are done,
 * and makes a step after each word of its own, which advances time.
 */
int sys_refs_begin(vaddr header, uint32_t process, uint32_t columns);
int sys_refs_await(uint32_t words);
int sys_refs_step(uint32_t word);

/* The run is over, though the string may have been cut short. */
void refs_end(void);

/* Which of the string's pages this is. */
static inline uint32_t refs_page_number(struct page *page)
{
    return (frame_of(page)->mapping.address - SCRIPT_PAGES_AT) / PAGE_SIZE;
}
