/* For gdb's tests: a list, whose first nodes have been evicted by the time that it is whole. */
#include <stdlib.h>

struct node {
    struct node *next;
    int value, noise;
};

struct node *first, *middle;

static __attribute__((noinline)) int built(void)
{
    return first->value - 7;
}

int main(void)
{
    enum { NODES = 100000 };
    struct node **end = &first;
    for (int i = 0; i < NODES; i++) {
        *end = calloc(1, sizeof **end);
        (*end)->value = 7 + i;
        (*end)->noise = rand();
        middle = i == NODES * 9 / 10 ? *end : middle;
        end = &(*end)->next;
    }
    return built();
}
