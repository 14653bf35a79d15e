/* Demand fetch: reading a page from the disk when, and because, it has faulted. */
#pragma once

#include "mm/core/fault_record.h"

/* Reads the faulting page from swap or from its file, and sets fault->frame. Sleeps. */
enum outcome fetch_page(struct fault *fault);

/* Its last step. A page that cannot be read ends the process, except in read() and write(). */
enum outcome fetch_into(struct frame *frame, uint32_t home, struct fault *fault);

/* Where on disk (home.h) the faulting page is now, or 0. */
uint32_t fetch_home(const struct fault *fault);

/*
 * Takes a frame for the page at `home`. The frame is given that home before the read starts. So a
 * second fault on the page finds the frame and waits for it, and the page is not read twice.
 */
struct frame *fetch_take_frame(uint32_t home);
