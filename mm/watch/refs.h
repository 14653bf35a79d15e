/*
 * The kernel's half of `faultline refs`, which plays a reference string ("the string"). user/refs.c
 * locks its own pages, then touches the string's pages one by one, with a system call after each.
 * Time counts those references. Each process id in a trace is a real process; they take turns.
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

/* At boot: raises frames= until the string begins, since user/refs.c needs more than 1 to load. */
void refs_prepare(void);

/*
 * The program's three system calls, which sleep. Each process begins once, with all its pages
 * locked. When all have, the policy and the counts start afresh, and the first `columns` references
 * are reported in full. `await` sleeps until `words` words of the script (refs_script.h) are done.
 * `step` follows each word that the process plays, and advances time.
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
