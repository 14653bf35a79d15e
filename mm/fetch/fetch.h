/* Demand fetch: reading a page from the disk when, and because, it has faulted. */
#pragma once

#include "mm/core/fault_record.h"

/* Reads the faulting page from swap or from its file, and sets fault->frame. Sleeps. */
enum outcome fetch_page(struct fault *fault);

/* The last step of fetch_page(). A read error kills the process, except in read() and write(). */
enum outcome fetch_into(struct frame *frame, uint32_t home, struct fault *fault);

/* The faulting page's "home": its swap slot or its sector of the program disk (home.h), or 0. */
uint32_t fetch_home(const struct fault *fault);

/*
 * Takes a frame for the page at `home`. The frame is given that home before the read starts. So a
 * second fault on the page finds the frame and waits for it, and the page is not read twice.
 */
struct frame *fetch_take_frame(uint32_t home);
