/* What load control tells the parts above it. */
#pragma once

#include "mm/core/space.h"

/* mm/watch/watch.c: a page has joined a resident set. Returns a mark, for PASS_PAGE_MARK. */
unsigned watch_page_arrived(const struct space *space, vaddr address);
