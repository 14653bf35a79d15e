/* For gdb's tests: a list, whose first nodes have been evicted by the time that it is whole. */
#include <stdlib.h>

enum { NODES = 100000 };

struct node {
    struct node *next;
    int value, noise;
};

struct node *first, *early, *late;

static __attribute__((noinline)) int built(void)
{
    return early->value - 7 - NODES / 10;
}

int main(void)
{
    struct node **end = &first;
    for (int i = 0; i < NODES; i++) {
        *end = calloc(1, sizeof **end);
        (*end)->value = 7 + i;
        (*end)->noise = rand() % 64;
        early = i == NODES / 10 ? *end : early;
        late = i == NODES * 9 / 10 ? *end : late;
        end = &(*end)->next;
    }
    return built();
}
