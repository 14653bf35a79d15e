/* A `why` record is a list of texts and numbers. Each number is a page, for the host to name. */
#include "mm/watch/refs_explain.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "mm/core/heap.h"
#include "mm/policy/pool.h"
#include "mm/resident/resident.h"
#include "mm/watch/refs.h"

enum { VISITS_TOLD = 32 };

/* What the policy read or changed in one page, before it went on to another. */
struct visit {
    struct page *page;
    uint32_t looks; /* a bit for each policy_look */
    bool used, dirty;
    uint8_t mark;
    uint32_t value, rank;
};

struct history {
    uint32_t loaded, last_use; /* times, as the table's top row has them */
    uint32_t next_use;         /* a position in the script, or NEVER_AGAIN */
};

static struct visit visits[VISITS_TOLD + 1]; /* past VISITS_TOLD, only the latest is kept */
static uint32_t visit_count;
static struct page *head, *tail; /* the latest that the policy took from each end of a list */
static uint32_t uses_cleared;    /* use bits cleared in all visits, even past VISITS_TOLD */
static uint32_t ever_seen;       /* a bit for each policy_look */
static bool silent, has_replaced, no_candidate;

static struct history *histories;
static uint32_t history_count;

/* A sentence begins with "why [", and each of these adds one item to it. */
#define say(format, ...) host_printf(",\"" format "\"", ##__VA_ARGS__)

static void say_page(struct page *page)
{
    host_printf(",%u", refs_page_number(page));
}

static bool did(const struct visit *visit, enum policy_look look)
{
    return visit->looks >> look & 1;
}

static const struct history *history_of(struct page *page)
{
    return refs_page_number(page) < history_count ? &histories[refs_page_number(page)] : NULL;
}

static const char *mark_name(const struct policy *policy, uint8_t mark)
{
    const char *name = mark < COUNT_OF(policy->mark_names) ? policy->mark_names[mark] : NULL;
    return name ? name : "";
}

/* ---- What the policy saw ---- */

static void add_fact(struct message *facts, const char *fact)
{
    if (*fact)
        message_add(facts, "%s%s", facts->length ? ", " : "", fact);
}

static void add_bit(struct message *facts, const char *name, bool set, bool cleared)
{
    add_fact(facts, name);
    message_add(facts, "=%d%s", set, set && cleared ? ", cleared" : "");
}

/* The page's mark and value after this visit: at the policy's next visit to it, or else now. */
static struct visit state_after(const struct visit *visit)
{
    for (const struct visit *later = visit + 1; later < visits + min(visit_count, VISITS_TOLD);
         later++)
        if (later->page == visit->page)
            return *later;
    if (visit_count > VISITS_TOLD)
        return *visit;
    return (struct visit){visit->page, .mark = visit->page->mark, .value = visit->page->value};
}

static void say_visit(const struct policy *policy, const struct visit *visit, bool is_last)
{
    struct message facts = {0};
    struct visit after = is_last ? *visit : state_after(visit);
    add_fact(&facts, mark_name(policy, visit->mark));
    if (did(visit, POLICY_READS_USED) || did(visit, POLICY_CLEARS_USED))
        add_bit(&facts, "U", visit->used, did(visit, POLICY_CLEARS_USED));
    if (did(visit, POLICY_READS_DIRTY) || did(visit, POLICY_CLEARS_DIRTY))
        add_bit(&facts, "D", visit->dirty, did(visit, POLICY_CLEARS_DIRTY));
    if (policy->value_name) {
        add_fact(&facts, policy->value_name);
        message_add(&facts, " ");
        policy_show_value(policy, visit->value, &facts);
        if (after.value != visit->value) {
            message_add(&facts, " to ");
            policy_show_value(policy, after.value, &facts);
        }
    }
    if (policy->list && after.mark != visit->mark) {
        add_fact(&facts, "now ");
        message_add(&facts, "%s", mark_name(policy, after.mark));
    }
    add_fact(&facts, did(visit, POLICY_QUEUES_WRITE) ? "write started" : "");
    say_page(visit->page);
    if (facts.length)
        say(" (%s)", facts.text);
}

static void say_visits(const struct policy *policy, struct page *victim)
{
    uint32_t told = min(visit_count, VISITS_TOLD + 1);
    say(" %s ", did(visits, POLICY_RANKS) ? "compares" : "looks at");
    for (uint32_t i = 0; i < told; i++) {
        if (i == VISITS_TOLD && visit_count > told)
            say("%u more, ", visit_count - told);
        say_visit(policy, &visits[i], i + 1 == told && visits[i].page == victim);
        say(", ");
    }
    say("and");
}

/* ---- Why this page was the victim ---- */

static void say_time(const char *what, uint32_t time)
{
    if (time != BEFORE_THE_START)
        say(", %s at time %u", what, time);
    else
        say(", %s before the start", what);
}

static void say_tie(const struct pool *pool, struct page *victim)
{
    const struct visit *own = NULL, *end = visits + min(visit_count, VISITS_TOLD + 1);
    for (const struct visit *visit = visits; visit < end; visit++)
        own = visit->page == victim && did(visit, POLICY_RANKS) ? visit : own;
    for (const struct visit *visit = visits; own && visit < end; visit++) {
        if (visit->page != victim && did(visit, POLICY_RANKS) && visit->rank == own->rank &&
            goes_first(pool, victim, visit->page)) {
            say(", which ties with ");
            say_page(visit->page);
            say(" but %s",
                options.ties == TIES_FRAME ? "is in a lower frame" : "was loaded earlier");
            return;
        }
    }
}

/* A policy reads `value` with no call that we can see, so list every page's value or next use. */
static void say_what_it_knows(struct pool *pool)
{
    const struct policy *policy = pool->policy;
    uint32_t told = 0;
    say(" knows ");
    for_each_page (page, &pool->pages) {
        if (told++ == VISITS_TOLD) {
            say("%u more, ", pool->size - VISITS_TOLD);
            break;
        }
        const struct history *history = history_of(page);
        say_visit(policy, &(struct visit){page, .mark = page->mark, .value = page->value}, true);
        if (policy->needs_future && history && history->next_use == NEVER_AGAIN)
            say(" (never used again)");
        else if (policy->needs_future && history)
            say(" (next used at time %u)",
                options.now + history->next_use - playing.script.start_count);
        say(", ");
    }
    say("and");
}

static void say_place(const struct policy *policy, struct page *victim)
{
    const struct history *history = history_of(victim);
    const char *list = mark_name(policy, victim->mark);
    if (victim == head || victim == tail)
        say(", the %s in its list%s%s", victim == head ? "first" : "last", *list ? " " : "", list);
    if (policy->value_is_time)
        say(", last used at time %d", (int)victim->value);
    else if (history && policy->reference && !policy->needs_future)
        say_time("last used", history->last_use);
    else if (history && !policy->needs_future && (victim == head || victim == tail))
        say_time("loaded", history->loaded);
    else if (!policy->needs_future && !policy->value_name)
        say(" without looking at any page's bits");
}

static void tell_victim(struct page *victim, bool asked)
{
    struct frame *frame = frame_of(victim);
    struct pool *pool = pool_of(frame);
    const struct policy *policy = pool->policy;
    bool has_knowledge = policy->needs_future || policy->value_name;
    host_printf("why [\"%s\"", policy->name);
    if (policy->gauge && policy->gauge_name)
        say(", with %s = %u.%02u,", policy->gauge_name, policy->gauge(pool) / 100,
            policy->gauge(pool) % 100);
    if (visit_count)
        say_visits(policy, victim);
    else if (has_knowledge && victim != head && victim != tail && !list_empty(&pool->pages))
        say_what_it_knows(pool);
    if (no_candidate)
        say(", finding that the working set does not fit,");
    say(" %s ", asked ? "replaces" : "gives up");
    say_page(victim);
    if (visit_count)
        say_tie(pool, victim);
    else
        say_place(policy, victim);
    if (options.buffer)
        say("; it goes to the buffer");
    else if (frame_dirty(frame))
        say("; it is dirty, and is written to swap");
    else if (frame->owes_write)
        say("; it was dirty, and is still written to swap");
    host_printf(",\".\"]\n");
    has_replaced |= asked;
    explain_forget_looks();
}

static bool a_value_has_changed(void)
{
    for (uint32_t i = 0; i < min(visit_count, VISITS_TOLD); i++)
        if (state_after(&visits[i]).value != visits[i].value)
            return true;
    return false;
}

/* Visits that led to no victim. Those that cleared no use bit are not worth a sentence. */
static void tell_other_visits(void)
{
    if (uses_cleared) {
        struct pool *pool = pool_of(frame_of(visits->page));
        host_printf("why [\"%s\"", pool->policy->name);
        if (uses_cleared == pool->size && !a_value_has_changed()) {
            say(" clears every use bit.");
        } else {
            say_visits(pool->policy, NULL);
            say(" keeps them.");
        }
        host_printf("]\n");
    }
    visit_count = uses_cleared = 0;
}

static void listen(const char *sentence)
{
    if (silent)
        return;
    tell_other_visits();
    host_printf("why [\"%s\"]\n", sentence);
}

/* ---- Following the policy ---- */

static void note_visit(enum policy_look look, struct page *page, uint32_t found)
{
    struct visit *visit = &visits[min(visit_count - 1, VISITS_TOLD)];
    bool of_used = look == POLICY_READS_USED || look == POLICY_CLEARS_USED;
    bool of_dirty = look == POLICY_READS_DIRTY || look == POLICY_CLEARS_DIRTY;
    if (!visit_count || visit->page != page || did(visit, look) ||
        (of_used && did(visit, POLICY_CLEARS_USED))) {
        visit = &visits[min(visit_count++, VISITS_TOLD)];
        *visit = (struct visit){page, .mark = page->mark, .value = page->value};
    }
    visit->looks |= 1U << look;
    uses_cleared += look == POLICY_CLEARS_USED;
    visit->used |= of_used && found;
    visit->dirty |= of_dirty && found;
    if (look == POLICY_RANKS)
        visit->rank = found;
}

static void follow(enum policy_look look, struct page *page, uint32_t found)
{
    ever_seen |= 1U << look;
    if (silent || look == POLICY_IGNORES_FIRST_USE)
        return;
    if (look == POLICY_TAKES_HEAD)
        head = page;
    else if (look == POLICY_TAKES_TAIL)
        tail = page;
    else if (look == POLICY_FINDS_NO_CANDIDATE)
        no_candidate = true;
    else if (look == POLICY_ENDS_MISS)
        tell_other_visits();
    else if (look == POLICY_REPLACES || look == POLICY_RELEASES)
        tell_victim(page, look == POLICY_REPLACES);
    else
        note_visit(look, page, found);
}

void explain_prepare(uint32_t pages)
{
    bool fits = kernel_can_spare(pages * sizeof *histories / PAGE_SIZE);
    histories = fits ? heap_alloc(pages * sizeof *histories) : NULL;
    history_count = histories ? pages : 0;
    policy_onlooker = follow;
    policy_listener = listen;
}

void explain_stop(void)
{
    silent = true;
    heap_free(histories);
    histories = NULL;
    history_count = 0;
}

void explain_note_use(uint32_t page, bool loaded, uint32_t time)
{
    if (page >= history_count)
        return;
    histories[page].last_use = time;
    histories[page].next_use = page_next_use();
    if (loaded)
        histories[page].loaded = time;
}

void explain_end_reference(bool faulted, bool from_buffer)
{
    if (faulted && !silent && (from_buffer || !has_replaced))
        host_printf("why [\"The page %s.\"]\n",
                    from_buffer ? "comes back from the buffer" : "takes an empty frame");
    has_replaced = false;
    explain_forget_looks();
}

void explain_forget_looks(void)
{
    visit_count = uses_cleared = 0;
    head = tail = NULL;
    no_candidate = false;
}

bool explain_has_seen(enum policy_look look)
{
    return ever_seen >> look & 1;
}
