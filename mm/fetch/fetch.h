/* Demand fetch: reading a page from the disk when, and because, it has faulted. */
#pragma once

#include "mm/core/fault_record.h"

/* Reads the faulting page from swap or from its file, and sets fault->frame. Sleeps. */
enum outcome fetch_page(struct fault *fault);

/* The same for a program's data, which goes to a frame that no other process can find. */
enum outcome fetch_program_data(struct fault *fault);

/* Where on disk (home.h) the faulting page is now, or 0. */
uint32_t fetch_home(const struct fault *fault);

/*
 * Takes a frame for the page at `home`. The frame is given that home before the read starts. So a
 * second fault on the page finds the frame and waits for it, and the page is not read twice.
 */
struct frame *fetch_take_frame(uint32_t home);
