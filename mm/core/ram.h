/*
 * Finding the machine's memory, and the kernel's share of it: the frames that are outside
 * `frames=`, for page tables, stacks and locked pages.
 */
#pragma once

#include "kernel/base/multiboot.h"

/* Makes the frame table, with every usable frame empty. */
void frames_init(const struct boot_info *boot);

/* The largest budget that leaves the kernel its share. */
uint32_t frames_on_offer(void);

/* Sets `frames=`. Until this is first called, the kernel's share is all of memory. */
void frames_set_budget(uint32_t frames);

/* A zeroed page from the kernel's share, or NULL. */
void *kernel_page_alloc(void);
void kernel_page_free(void *page);
uint32_t kernel_pages_left(void);

/* Whether `pages` can be taken from the kernel's share, and leave enough to serve faults. */
bool kernel_can_spare(uint32_t pages);

void page_zero(void *page);
