/* What the editor offers to start from. The first of each kind is there when it is first opened. */
import type { Kind } from "../compiler/compile";
import type { Link } from "../link";

export interface Example {
  kind: Kind;
  title: string;
  text: string;
  settings?: Link;
}

/** With no page buffer, a fault is what a textbook means by one. */
export const USUAL_SETTINGS = { frames: "32", buffer: "0" };

export const EXAMPLES: Example[] = [
  { kind: "program", title: "Rows and columns", settings: USUAL_SETTINGS, text: String.raw`
/* A row is a page. Run this, swap the two loops, and run again. */
#include <stdio.h>

#define ROWS    48
#define COLUMNS 1024

int table[ROWS][COLUMNS];

int main(void)
{
    for (int row = 0; row < ROWS; row++)
    for (int column = 0; column < COLUMNS; column += 16)
        table[row][column] = row + column;

    printf("The last row begins with %d.\n", table[ROWS - 1][0]);
    return 0;
}
` },
  { kind: "program", title: "malloc touches nothing", settings: USUAL_SETTINGS, text: String.raw`
/* Asking for memory is cheap. The faults come when it is used. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PAGE 4096

int main(void)
{
    char *memory = malloc(10000 * PAGE);
    memset(memory, 1, 20 * PAGE);
    memset(memory, 2, 20 * PAGE);
    printf("10,000 pages start at %p, and 20 are in use.\n", memory);
    free(memory);
    return 0;
}
` },
  { kind: "program", title: "Copy-on-write", settings: { ...USUAL_SETTINGS, frames: "128" },
    text: String.raw`
/* After fork, a page is shared until one process writes to it. */
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGES 40

int pages[PAGES][1024];

int main(void)
{
    for (int i = 0; i < PAGES; i++)
        pages[i][0] = i;

    if (fork() == 0) {
        int sum = 0;
        for (int i = 0; i < PAGES; i++)
            sum += pages[i][0];
        for (int i = 0; i < PAGES; i++)
            pages[i][0] = sum;
        return 0;
    }
    wait(NULL);
    printf("The parent still has %d.\n", pages[7][0]);
    return 0;
}
` },
  { kind: "program", title: "Hot pages and a scan", settings: USUAL_SETTINGS, text: String.raw`
/* A few pages are always in use. Which policies keep them? */
#include <stdio.h>

#define HOT  20
#define COLD 100

int hot[HOT][1024], cold[COLD][1024];

int main(void)
{
    for (int i = 0; i < 3 * COLD; i++) {
        for (int page = 0; page < HOT; page++)
            hot[page][0]++;
        cold[i % COLD][0]++;
    }
    printf("%d uses of each hot page.\n", hot[0][0]);
    return 0;
}
` },
  { kind: "policy", title: "Clock", text: String.raw`
/* A policy names the page to replace. This file fits mm/policy/. */
#include "mm/policy/policy.h"

/*
 * hand_advance(pool)        the page under the hand, which moves on
 * first_page(&pool->pages)  the oldest page, if there is no hand
 * lowest_page(pool, rank)   the page for which rank(page) is least
 * page_used(page), page_dirty(page)   its U and D bits
 * page->value               yours to use, and 0 at first
 * policy_print("%d", 1)     like printf
 */
static struct page *mine_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = hand_advance(pool);
        if (!page_test_and_clear_used(page))
            return page;
    }
}

const struct policy mine_policy = {
    .name = "mine",
    .summary = "takes the first page that the hand finds unused",
    .victim = mine_victim,
    .has_hand = true,
};
` },
  { kind: "policy", title: "Counting uses", text: String.raw`
/* With a "reference" hook, the policy sees every use of a page. */
#include "mm/policy/policy.h"

static void count_use(struct pool *pool, struct page *page)
{
    (void)pool;
    page->value++;
}

static uint32_t uses(struct page *page)
{
    return page->value;
}

static struct page *mine_victim(struct pool *pool)
{
    return lowest_page(pool, uses);
}

const struct policy mine_policy = {
    .name = "mine",
    .summary = "takes the page that has been used least often",
    .victim = mine_victim,
    .reference = count_use,
    .value_name = "uses",
};
` },
].map((example) => ({ ...example, text: example.text.trimStart() }) as Example);
