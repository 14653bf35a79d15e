/* What a field or a line looks like, for telling one form of trace from another. */
#pragma once

#include "tools/sim/text/flags.h"

/* Hexadecimal beyond doubt: it has 0x, or both digits and letters. */
bool looks_hexadecimal(struct field field);

/* A number that nobody would write for a page of a lecture's string. */
bool looks_like_address(struct field field);

/* Such a number, and large enough that as an address it would share its page with others. */
bool may_be_bare_address(struct field field);

/* A number only if it is read as hexadecimal, though it has no 0x. */
bool needs_radix_16(struct field field);

/* A number, or a single character. */
bool looks_like_reference(struct field field);

/* A brace, or a page with :w or :r. */
bool only_in_strings(struct field field);

/* Whether the heading is one of "a|b|c". Case, spaces and marks make no difference: `Page No.` */
bool heading_among(struct field heading, const char *names);

/* What a column of this name holds; ROLE_SKIP if the name is not a usual one. */
enum role heading_role(struct field heading);

/* Three letters in a row, and not a number. */
bool looks_like_word(struct field field);

/* R, W, or one of lackey's letters. */
bool looks_like_operation(struct field field);

/* Where R and W stand in `W1R2` or `AwBr`: 0 or 1; or -1 if the word is not of such pairs. */
int place_of_paired_letters(struct field word);

/* R or W. */
bool looks_like_access(struct field field);

size_t row_count(const struct row *row, bool (*test)(struct field field));

/* More words than references. */
bool row_is_prose(const struct row *row);

/* Some field, or every field, is the usual name of a column: page, address, op... */
bool row_has_heading(const struct row *row);
bool row_is_header(const struct row *row);

/* The header of a table of pages and accesses, such as `page,op`. */
bool row_heads_pages(const struct row *row);

bool row_fits(const struct row *row, enum form form);

/* The form that this row alone proves, or FORM_UNKNOWN. */
enum form row_proves(const struct row *row);
