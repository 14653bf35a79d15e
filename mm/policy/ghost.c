#include "mm/policy/ghost.h"

#include "mm/policy/pool.h"

/* Gives `ghosts` new tables, with every entry spare. If memory is short it changes nothing. */
static bool make_tables(struct ghosts *ghosts, struct pool *pool)
{
    /* A victim's ghost is made before the faulting page's is forgotten; entry 0 is not used. */
    uint32_t last = pool->capacity + 1;
    struct ghost *entries = pool_alloc(pool, (last + 1) * sizeof *entries);
    uint32_t *chains = entries ? pool_alloc(pool, pool->capacity * sizeof *chains) : NULL;
    if (!chains) {
        pool_free(pool, entries);
        return false;
    }
    ghosts->entries = entries;
    ghosts->chains = chains;
    ghosts->chain_count = pool->capacity;
    list_init(&ghosts->spare);
    for (uint32_t i = 1; i <= last; i++)
        list_append(&ghosts->spare, &entries[i].link);
    return true;
}

bool ghosts_start(struct ghosts *ghosts, struct pool *pool)
{
    if (!make_tables(ghosts, pool))
        return false;
    pool->ghosts = ghosts;
    list_init(&ghosts->queues[0]);
    list_init(&ghosts->queues[1]);
    return true;
}

void ghosts_resize(struct pool *pool)
{
    struct ghosts *ghosts = pool->ghosts;
    struct ghost *old_entries = ghosts->entries;
    uint32_t *old_chains = ghosts->chains;
    if (pool->capacity <= ghosts->chain_count || !make_tables(ghosts, pool))
        return;
    /* Move each ghost to the new table, by taking it from its queue's head and adding it again. */
    for (unsigned queue = 0; queue < COUNT_OF(ghosts->queues); queue++) {
        for (uint32_t left = ghosts->count[queue]; left > 0; left--) {
            struct ghost *old = ghost_oldest(ghosts, queue);
            list_remove(&old->link);
            ghosts->count[queue]--;
            ghost_add(ghosts, queue, old->id)->value = old->value;
        }
    }
    pool_free(pool, old_entries);
    pool_free(pool, old_chains);
}

struct ghost *ghost_find(struct ghosts *ghosts, page_id id)
{
    for (uint32_t i = *ghost_chain(ghosts, id); i; i = ghosts->entries[i].next)
        if (ghosts->entries[i].id == id)
            return &ghosts->entries[i];
    return NULL;
}

struct ghost *ghost_add(struct ghosts *ghosts, unsigned queue, page_id id)
{
    if (list_empty(&ghosts->spare))
        ghost_forget(ghosts, ghost_oldest(ghosts, ghosts->count[1] > ghosts->count[0]));
    struct ghost *ghost = container_of(ghosts->spare.prev, struct ghost, link);
    uint32_t *chain = ghost_chain(ghosts, id);
    ghost->id = id;
    ghost->queue = queue;
    ghost->next = *chain;
    *chain = (uint32_t)(ghost - ghosts->entries);
    list_move_to_tail(&ghosts->queues[queue], &ghost->link);
    ghosts->count[queue]++;
    return ghost;
}

void ghost_forget(struct ghosts *ghosts, struct ghost *ghost)
{
    uint32_t *chain = ghost_chain(ghosts, ghost->id);
    struct ghost *before = &ghosts->entries[*chain];
    if (before == ghost) {
        *chain = ghost->next;
    } else {
        while (&ghosts->entries[before->next] != ghost)
            before = &ghosts->entries[before->next];
        before->next = ghost->next;
    }
    list_move_to_tail(&ghosts->spare, &ghost->link);
    ghosts->count[ghost->queue]--;
}
