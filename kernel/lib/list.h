/*
 * Circular doubly linked lists. The link lives inside the thing listed, so adding to a list never
 * allocates. A list's head is a link that belongs to no item.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct link {
    struct link *next, *prev;
};

#define LIST_INIT(head)  \
    {                    \
        &(head), &(head) \
    }

/* The `type` whose `member` is at `pointer`. */
#define container_of(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Visits each item, from first to last. The body may take the current item off the list. */
#define list_for_each(item, head, type, member)                                     \
    for (type * item, *item##_next = list_item((head), (head)->next, type, member); \
         (item = item##_next) &&                                                    \
         (item##_next = list_item((head), item->member.next, type, member), true);)

/* The item whose link is `at`, or NULL if `at` is the list's head. */
#define list_item(head, at, type, member) ((at) == (head) ? NULL : container_of(at, type, member))

#define list_first(head, type, member) list_item(head, (head)->next, type, member)

static inline void list_init(struct link *head)
{
    head->next = head->prev = head;
}

static inline bool list_empty(const struct link *head)
{
    return head->next == head;
}

static inline void list_insert_before(struct link *position, struct link *item)
{
    item->next = position;
    item->prev = position->prev;
    position->prev->next = item;
    position->prev = item;
}

static inline void list_append(struct link *head, struct link *item)
{
    list_insert_before(head, item);
}

static inline void list_prepend(struct link *head, struct link *item)
{
    list_insert_before(head->next, item);
}

/* Takes an item off whichever list holds it. Doing so twice is harmless. */
static inline void list_remove(struct link *item)
{
    item->prev->next = item->next;
    item->next->prev = item->prev;
    list_init(item);
}

static inline void list_move_to_tail(struct link *head, struct link *item)
{
    list_remove(item);
    list_append(head, item);
}
