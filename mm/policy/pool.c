/* The book-keeping that all policies share: the list of pages, the hand, and their memory. */
#include "mm/policy/pool.h"

#include "mm/policy/ghost.h"

/* The build lists every policy's definition in policies.inc. */
#define POLICY(symbol) extern const struct policy symbol;
#include "policies.inc"
#undef POLICY

const struct policy *policies[] = {
#define POLICY(symbol) &(symbol),
#include "policies.inc"
    NULL, NULL, NULL, NULL, NULL, /* room for policy_add(), and the end */
};

struct pool_block {
    struct pool_block *next;
    uint64_t memory[];
};

void (*policy_onlooker)(enum policy_look look, struct page *page, uint32_t found);
void (*policy_listener)(const char *sentence);

static int folded(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool same_name(const char *a, const char *b)
{
    for (; folded(*a) == folded(*b); a++, b++)
        if (!*a)
            return true;
    return false;
}

const struct policy *policy_find(const char *name)
{
    for (const struct policy *const *each = policies; *each; each++)
        if (same_name(name, (*each)->name) || ((*each)->alias && same_name(name, (*each)->alias)))
            return *each;
    return NULL;
}

bool policy_add(const struct policy *policy)
{
    const struct policy *namesake = policy_find(policy->name);
    for (size_t i = 0; i < COUNT_OF(policies) - 1; i++) {
        if (policies[i] == namesake) {
            policies[i] = policy;
            return true;
        }
    }
    return false;
}

void *pool_alloc(struct pool *pool, size_t size)
{
    struct pool_block *block = policy_memory_alloc(sizeof *block + size);
    if (!block)
        return NULL;
    block->next = pool->blocks;
    pool->blocks = block;
    return block->memory;
}

void pool_free(struct pool *pool, void *memory)
{
    for (struct pool_block **at = &pool->blocks; *at; at = &(*at)->next) {
        struct pool_block *block = *at;
        if (block->memory == memory) {
            *at = block->next;
            policy_memory_free(block);
            return;
        }
    }
}

bool pool_start(struct pool *pool, const struct policy *policy,
                const struct policy_settings *settings, uint32_t capacity)
{
    *pool = (struct pool){.policy = policy, .settings = settings, .capacity = capacity};
    list_init(&pool->pages);
    if (policy->state_size) {
        pool->state = pool_alloc(pool, policy->state_size);
        if (!pool->state)
            return false;
    }
    if (policy->start && !policy->start(pool)) {
        pool_stop(pool);
        return false;
    }
    return true;
}

void pool_stop(struct pool *pool)
{
    while (pool->blocks)
        pool_free(pool, pool->blocks->memory);
}

void pool_resize(struct pool *pool, uint32_t capacity)
{
    pool->capacity = capacity;
    if (pool->policy->resize)
        pool->policy->resize(pool);
}

void pool_forget(struct pool *pool, page_id id)
{
    struct ghost *ghost = pool->ghosts ? ghost_find(pool->ghosts, id) : NULL;
    if (ghost)
        ghost_forget(pool->ghosts, ghost);
}

/* A new page goes behind the hand, where the last victim was, to keep the frames' order. */
void pool_admit(struct pool *pool, struct page *page)
{
    page->loaded = pool->loads++;
    page->value = 0;
    page->mark = 0;
    bool at_tail = !pool->hand || pool->fills_at_tail;
    list_insert_before(at_tail ? &pool->pages : &pool->hand->link, &page->link);
    pool->size++;
    if (pool->policy->admit)
        pool->policy->admit(pool, page);
    if (pool->settings->load_unused)
        page_ignore_first_use(page);
}

void pool_remove(struct pool *pool, struct page *page)
{
    if (pool->policy->remove)
        pool->policy->remove(pool, page);
    if (pool->hand == page)
        pool->hand = pool->size > 1 ? page_after(pool, page) : NULL;
    list_remove(&page->link);
    pool->size--;
    pool->fills_at_tail = false;
}

/* A hand moves in the order of the frames, which an exercise may have loaded in any order. */
static void sort_by_frame(struct pool *pool)
{
    for_each_page (page, &pool->pages) {
        struct link *before = page->link.prev;
        while (before != &pool->pages &&
               page_frame_order(container_of(before, struct page, link)) > page_frame_order(page))
            before = before->prev;
        list_remove(&page->link);
        list_insert_before(before->next, &page->link);
    }
}

void pool_end_preloading(struct pool *pool, struct page *hand)
{
    pool->preloading = false;
    if (pool->policy->has_hand) {
        struct page *oldest = list_first(&pool->pages, struct page, link);
        sort_by_frame(pool);
        if (!hand && oldest != list_first(&pool->pages, struct page, link))
            hand = oldest;
        if (hand) {
            pool->hand = hand;
            pool->fills_at_tail = true;
        }
    }
    while (hand && pool->policy->head_is_hand && pool->pages.next != &hand->link)
        list_move_to_tail(&pool->pages, pool->pages.next);
}

struct page *lowest_page(struct pool *pool, uint32_t (*rank)(struct page *page))
{
    struct page *lowest = NULL;
    uint32_t lowest_rank = 0;
    for_each_page (page, &pool->pages) {
        uint32_t its_rank = policy_looks(POLICY_RANKS, page, rank(page));
        if (!lowest || its_rank < lowest_rank ||
            (its_rank == lowest_rank && goes_first(pool, page, lowest))) {
            lowest = page;
            lowest_rank = its_rank;
        }
    }
    return lowest;
}

void policy_explain(const char *format, ...)
{
    if (!policy_listener)
        return;
    struct message sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&sentence, format, arguments);
    va_end(arguments);
    policy_listener(sentence.text);
}

void policy_show_value(const struct policy *policy, uint32_t value, struct message *out)
{
    for (uint32_t bit = min(policy->value_bits, 32); bit-- > 0;)
        message_add(out, "%u", value >> bit & 1);
    if (policy->value_is_time) /* the frames of --start were used before time 0 */
        message_add(out, "%d", (int)value);
    else if (!policy->value_bits)
        message_add(out, "%u", value);
}
