/* The checks that check=on makes of the compressed pool. */
#pragma once

#include "kernel/lib/util.h"

/*
 * Panics unless the chunks, the lists and the frames agree, and `slots_named` of its slots are in
 * use. Returns how much work that was, in pages checked.
 */
uint32_t compress_audit(uint32_t slots_named);

/* Panics unless a page that has just been stored expands to what it was. */
void compress_audit_store(uint32_t slot, const void *page);
