/*
 * An index of a process's regions, so that thousands of them cost little more than a few. It has
 * nothing to do with paging, and only region.c uses it.
 *
 * It is a binary search tree by address, kept balanced as an AVL tree. Each node also knows the
 * widest gap between the regions of its subtree, which leads mmap() straight to a free place.
 */
#pragma once

#include "mm/core/region.h"

/* Each returns the new root. Inserting a region again brings the tree up to date with its `end`. */
struct region *region_tree_insert(struct region *tree, struct region *region);
struct region *region_tree_remove(struct region *tree, const struct region *region);

/* The highest place in floor .. ceiling where `size` bytes overlap no region, or 0. */
vaddr region_tree_find_gap(const struct region *tree, vaddr floor, vaddr ceiling, uint32_t size);
