/*
 * Ghosts: the ids of pages that were evicted lately. A fault on a ghost tells an adaptive policy
 * that it evicted that page too soon. There are two queues, and one hash table for both. When a
 * program frees a page, its ghost is dropped without the policy being told.
 */
#pragma once

#include "mm/policy/policy.h"

struct ghost {
    struct link link;
    page_id id;
    uint32_t value;     /* for the policy's own use */
    uint32_t next : 31; /* in its hash chain, as an index; 0 ends the chain */
    uint32_t queue : 1;
};

struct ghosts {
    struct link queues[2]; /* oldest first */
    uint32_t count[2];
    struct link spare;
    struct ghost *entries;
    uint32_t *chains;
    uint32_t chain_count;
};

/* Makes room for one ghost for each frame of the pool. Returns false if memory ran out. */
bool ghosts_start(struct ghosts *ghosts, struct pool *pool);

/* For `resize`: makes room for a larger pool's ghosts if there is memory, and keeps them all. */
void ghosts_resize(struct pool *pool);

/* NULL if the page is not remembered. */
struct ghost *ghost_find(struct ghosts *ghosts, page_id id);

/* With no room left, the oldest of the longer queue is forgotten. */
struct ghost *ghost_add(struct ghosts *ghosts, unsigned queue, page_id id);
void ghost_forget(struct ghosts *ghosts, struct ghost *ghost);

/* NULL if the queue is empty. */
static inline struct ghost *ghost_oldest(struct ghosts *ghosts, unsigned queue)
{
    return list_first(&ghosts->queues[queue], struct ghost, link);
}

/* The head of the hash chain in which the page would be. */
static inline uint32_t *ghost_chain(struct ghosts *ghosts, page_id id)
{
    return &ghosts->chains[hash_to(id, ghosts->chain_count)];
}
