/* The TLB under `faultline refs`: its pages' numbers, its rows of the table, and its sentences. */
#pragma once

#include "mm/core/object.h"
#include "mm/watch/tlb.h"

/*
 * The string's pages are mapped at consecutive addresses, whatever their numbers in the string. A
 * page's TLB set depends on that number, so this reads the numbers if there are several sets.
 */
bool refs_tlb_open(const struct object *script, struct message *why);
void refs_tlb_close(void);

/* The number that chooses the set of a virtual page. Outside a string, it is `page` itself. */
uint32_t refs_tlb_number(uint32_t page);

/* The string's time begins, with an empty TLB. */
void refs_tlb_start(void);

/* An entry is being emptied: on a miss, or else because its page is leaving. */
void refs_tlb_note_drop(struct tlb_tag tag, bool on_a_miss);

/* Sends the TLB's part of a column. `page` is the string's page, if the column is a reference. */
void refs_tlb_column(bool is_reference, uint32_t page);
