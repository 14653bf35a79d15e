/*
 * Compressing one page, in LZ4's block format.
 *
 * The output is a list of sequences. Each gives some bytes as they are, the "literals", and then a
 * "match": copy so many bytes from so far back in the page. So `abcabcabc` is the literals `abc`,
 * and a match of 6 bytes from 3 back. A sequence is written as
 *
 *     token          4 bits for the number of literals, and 4 for the match's length less 4
 *     more length    if the number is 15: bytes to add to it, up to the first that is not 255
 *     the literals
 *     distance       2 bytes, the low one first
 *     more length    the same, for the match
 *
 * The last sequence stops after its literals.
 */
#pragma once

#include "kernel/lib/util.h"

enum { LZ4_PAGE = 4096 };
enum { LZ4_SLACK = 8 }; /* bytes are copied several at a time, so a buffer needs this many more */

/* Returns the size of the output, or 0 if that would be over `room`. `out` has LZ4_SLACK more. */
uint32_t lz4_compress(const void *page, void *out, uint32_t room);

/* Returns false unless the input, which may be anything, is exactly one page. */
bool lz4_expand(const void *in, uint32_t size, void *page);
