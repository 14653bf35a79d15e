#include "mm/watch/refs_table.h"

#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "mm/policy/ghost.h"
#include "mm/policy/pool.h"
#include "mm/resident/resident.h"
#include "mm/watch/refs.h"
#include "mm/watch/refs_explain.h"
#include "mm/watch/refs_tlb.h"

void table_legend(const struct policy *policy)
{
    host_printf("legend {\"summary\":\"%s\",\"value\":\"%s\",\"gauge\":\"%s\"", policy->summary,
                policy->value_name, policy->gauge_name);
    host_strings("marks", policy->mark_names, COUNT_OF(policy->mark_names));
    host_strings("lists", policy->list_names, COUNT_OF(policy->list_names));
    host_strings("ghosts", policy->ghost_names, COUNT_OF(policy->ghost_names));
    host_printf("}\n");
}

/*
 * A hand goes round the frames only while each new page takes its victim's frame. Otherwise the
 * pages are not in the frames' order, and the table shows them as a queue that starts at the hand.
 */
static bool hand_follows_frames(const struct policy *policy)
{
    bool overbooked = (uint64_t)options.quota * max(options.string_processes, 1) > options.frames;
    return policy->allocation != VARIABLE_LOCAL && !options.buffer && !overbooked;
}

static void send_queue(struct pool *pool)
{
    struct page *page = pool->size ? page_under_hand(pool) : NULL;
    host_printf("queue [");
    for (uint32_t i = 0; i < pool->size; i++, page = page_after(pool, page))
        host_printf(",%u", refs_page_number(page));
    host_printf("]\n");
}

static void send_lists(struct pool *pool)
{
    const struct policy *policy = pool->policy;
    host_printf("lists [");
    for (unsigned which = 0; which < COUNT_OF(policy->list_names); which++) {
        host_printf(",[");
        if (policy->list_names[which])
            for_each_page (page, policy->list(pool, which))
                host_printf(",%u", refs_page_number(page));
        host_printf("]");
    }
    host_printf("]\n");
}

static void send_frames(struct space *space)
{
    struct pool *pool = &space->set->pool;
    bool shows_hand = pool->policy->has_hand && hand_follows_frames(pool->policy);
    struct page *hand = shows_hand && pool->size ? page_under_hand(pool) : NULL;
    for_each_pte (pte, space->directory, SCRIPT_PAGES_AT, STACK_BOTTOM) {
        if (!pte_has_frame(pte) || pte_noted(pte, NOTE_LOCKED))
            continue;
        struct frame *frame = pte_frame(pte);
        struct message value = {0};
        if (pool->policy->value_name)
            policy_show_value(pool->policy, frame->page.value, &value);
        host_printf("cell [%u,%u,\"%s\",%d,%d,%d,%u,%u,\"%s\"]\n", frame_number(frame),
                    (pte.address - SCRIPT_PAGES_AT) / PAGE_SIZE, frame_state_names[frame->state],
                    frame_used(frame), frame_dirty(frame), &frame->page == hand, frame->page.value,
                    frame->page.mark, value.text);
    }
}

/* The low bits of a page's id are its page number. */
static void send_ghosts(struct ghosts *ghosts)
{
    host_printf("ghosts [");
    for (size_t queue = 0; queue < COUNT_OF(ghosts->queues); queue++) {
        host_printf(",[");
        list_for_each (ghost, &ghosts->queues[queue], struct ghost, link)
            host_printf(",%u", (ghost->id * PAGE_SIZE - SCRIPT_PAGES_AT) / PAGE_SIZE);
        host_printf("]");
    }
    host_printf("]\n");
}

void table_column(const struct column *column)
{
    const struct pool *done = NULL;
    for_each_space (space) {
        struct pool *pool = &space->set->pool;
        send_frames(space);
        if (pool != done && pool->policy->has_hand && !hand_follows_frames(pool->policy))
            send_queue(pool);
        if (pool != done && pool->policy->list)
            send_lists(pool);
        if (pool != done && pool->ghosts)
            send_ghosts(pool->ghosts);
        if (pool != done && pool->policy->gauge)
            host_printf("gauge %u\n", pool->policy->gauge(pool));
        done = pool;
    }
    refs_tlb_column(!strcmp(column->kind, "reference"), column->page);
    host_printf("column {\"kind\":\"%s\",\"page\":%u,\"write\":%d,\"fault\":%d,\"first\":%d,"
                "\"tick\":%d,\"time\":%d}\n",
                column->kind, column->page, column->write, column->fault, column->first,
                column->tick, (int)(options.now - 1 + playing.references));
}

void table_page_tables(const struct page_directory *directory)
{
    host_printf("tables {\"cr3\":%u,\"entries\":[", to_physical(directory));
    for_each_pte (pte, directory, 0, USER_TOP)
        host_printf(",[%u,%u,%u]", pte.address,
                    directory->entries[pte.address / PAGE_SIZE / COUNT_OF(directory->entries)],
                    *pte.word);
    host_printf("]}\n");
}

/* ---- The conventions ---- */

/* Sends one of the sentences above the table. */
#define state(format, ...) host_printf("convention \"" format "\"\n", ##__VA_ARGS__)

static bool mentions_option(const char *text, const char *name)
{
    size_t length = strlen(name);
    for (; text && *text; text++)
        if (!strncmp(text, name, length) && text[length] == '=')
            return true;
    return false;
}

/* The policy's summary, with the options that it mentions, and any POLICY_OPTION that was set. */
static void state_rule(const struct policy *policy)
{
    struct message settings = {0};
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        bool declared = (int)id >= FIRST_DECLARED_OPTION && option_given(&options, id);
        if (declared || mentions_option(policy->summary, option_table[id].name))
            message_add(&settings, "%s%s=%s", settings.length ? ", " : " (", option_table[id].name,
                        option_text(&options, id).text);
    }
    state("Rule: %s%s%s.", policy->summary ? policy->summary : policy->name, settings.text,
          settings.length ? ")" : "");
}

static void state_ticks(const struct policy *policy)
{
    if (policy->tick && playing.script.stated_ticks)
        state("A tick comes at each |, and nowhere else.");
    else if (policy->tick && options.tick == 1)
        state("A tick follows every reference.");
    else if (policy->tick)
        state("A tick follows every %u references.", options.tick);
    else if (playing.script.stated_ticks || option_given(&options, OPTION_tick))
        state("This policy takes no notice of ticks.");
    else if (policy != policy_find(policy->name))
        state("There are no ticks; tick= or | in the string would bring them in.");
}

static void state_hand(const struct policy *policy)
{
    const char *oldest = playing.oldest_frame ? "the page loaded first" : "frame 0";
    if (policy->has_hand && !hand_follows_frames(policy))
        state(
            "Pages change frames, so the hand goes along the queue, which starts where it rests.");
    else if (policy->has_hand)
        state("The hand starts at %s, and rests one past its victim.",
              playing.start_has_hand ? "the >" : oldest);
    else if (playing.start_has_hand && policy->head_is_hand)
        state("The queue starts at the >.");
    else if (playing.start_has_hand)
        state("This policy has no hand, so the > means nothing to it.");
}

static void state_tlb(void)
{
    struct message policy = option_text(&options, OPTION_tlb_policy);
    uint32_t sets = options.tlb / options.tlb_ways;
    if (sets == 1)
        state("The TLB starts empty, is fully associative, and replaces by %s.", policy.text);
    else
        state(
            "The TLB starts empty. A page's set is its number modulo %u, and a set replaces by %s.",
            sets, policy.text);
    if (playing.script.processes > 1)
        state("A switch of process %s.", options.tlb_flush ? "empties it" : "keeps its entries");
}

void table_end(void)
{
    for_each_space (space)
        host_printf("tally {\"faults\":%llu,\"soft_faults\":%llu,\"evictions\":%llu,"
                    "\"pages_out\":%llu,\"tlb_misses\":%llu}\n",
                    space->task->counters.faults, space->task->counters.soft_faults,
                    space->task->counters.evictions, space->task->counters.pages_out,
                    space->task->counters.tlb_misses);

    const struct policy *policy = options_policy(&options);
    state_rule(policy);
    if (playing.script.start_count)
        state("The frames at the start %scount in no total.",
              playing.start_has_times || playing.oldest_frame ? "" : "are oldest first, and ");
    state("A first touch is a fault, and a page is loaded with U %s.",
          explain_has_seen(POLICY_IGNORES_FIRST_USE) ? "clear" : "set");
    state_hand(policy);
    state_ticks(policy);
    if (explain_has_seen(POLICY_RANKS) || policy->needs_future ||
        (policy->value_is_time && !policy->reference && options.fallback == FALLBACK_OLDEST))
        state("Of equal pages, the one %s goes.",
              options.ties == TIES_FRAME ? "in the lowest frame" : "loaded first");
    if (options.quota)
        state("A process may have %u frame%s, and replaces its own pages.", PLURAL(options.quota));
    else if (playing.script.processes > 1 && options.scope == SCOPE_GLOBAL)
        state("A fault may replace a page of any process.");
    if (options.buffer)
        state("Victims wait in a buffer of %u frame%s.", PLURAL(options.buffer));
    if (options.tlb)
        state_tlb();
}
