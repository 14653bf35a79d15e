/*
 * `refs --explain` says why a victim was chosen by following what the policy looks at. The calls of
 * policy.h report here, so a policy need do nothing for that, and need not read this.
 */
#pragma once

#include "kernel/lib/util.h"

struct page;

enum policy_look {
    POLICY_READS_USED,
    POLICY_READS_DIRTY,
    POLICY_CLEARS_USED,
    POLICY_CLEARS_DIRTY,
    POLICY_TAKES_HEAD,
    POLICY_TAKES_TAIL,
    POLICY_RANKS, /* in lowest_page() */
    POLICY_QUEUES_WRITE,
    POLICY_IGNORES_FIRST_USE,
    POLICY_FINDS_NO_CANDIDATE,
    POLICY_REPLACES,
    POLICY_RELEASES,
    POLICY_ENDS_MISS, /* its `miss` hook has returned; no page goes with this */
};

/* Both are NULL except under `refs`. The second is told each sentence of policy_explain(). */
extern void (*policy_onlooker)(enum policy_look look, struct page *page, uint32_t found);
extern void (*policy_listener)(const char *sentence);

/* Reports one look, and returns `found`: the bit or the rank that the policy has read. */
static inline uint32_t policy_looks(enum policy_look look, struct page *page, uint32_t found)
{
    if (policy_onlooker && page)
        policy_onlooker(look, page, found);
    return found;
}
