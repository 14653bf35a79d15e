/*
 * Making a page of pointers compress well.
 *
 * The nodes of a list or a tree are alike but for their pointers, which mostly lead to nodes close
 * by. Measured from its own address, such a pointer is the same in node after node: "32 bytes on".
 * So those pointers are made relative before a page is compressed, and absolute after it is
 * expanded. Any word that looks like one is treated so, and comes back as it was.
 */
#pragma once

#include "kernel/lib/util.h"

/* Whether, in a sample of its words, enough point near to `address`, where the page is. */
bool pointers_are_common(const uint32_t *page, uint32_t address);

void pointers_make_relative(const uint32_t *page, uint32_t address, uint32_t *copy);
void pointers_make_absolute(uint32_t *page, uint32_t address);
