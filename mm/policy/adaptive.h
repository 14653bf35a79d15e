/*
 * The four lists and the moving target that ARC and CAR share.
 *
 * T1 holds pages seen once, and T2 pages seen again. B1 and B2 hold their ghosts (ghost.h). A fault
 * in B1 shows that T1 was too small, and raises T1's target size p; one in B2 lowers it.
 */
#pragma once

#include "mm/policy/ghost.h"

enum { T1, T2 }; /* a page's mark */
enum { B1, B2 }; /* a ghost's queue */

#define ONE_PAGE ((uint64_t)1 << 32) /* p is fractional, and kept in fixed point */

struct adaptive {
    struct link lists[2]; /* oldest first */
    uint32_t count[2];
    struct ghosts ghosts;
    uint64_t p;
    bool missed_in_b2; /* for ARC: the faulting page's ghost is in B2 */
};

bool adaptive_start(struct pool *pool);
void adaptive_resize(struct pool *pool);
void adaptive_remove(struct pool *pool, struct page *page);

/* p, in hundredths. */
uint32_t adaptive_target(const struct pool *pool);

/* Moves p for a fault on `ghost`. */
void adaptive_learn(struct pool *pool, const struct ghost *ghost);

/* A page that has a ghost enters T2, and any other T1. */
void adaptive_admit(struct pool *pool, struct page *page);

/* Moves a page to the tail of T2, as its newest. */
void adaptive_promote(struct pool *pool, struct page *page);

/* Adds the victim's ghost to B1 or B2, to match T1 or T2. Returns `victim`. */
struct page *adaptive_demote(struct pool *pool, struct page *victim);
