/* The options taken together: the default of each, and the combinations that have no meaning. */
#include "kernel/base/options.h"

#include "kernel/lib/words.h"
#include "mm/policy/pool.h"

enum { MS = 1000, SHELL_SHARES = 4 };

#define DEFAULT(field, value)                       \
    do {                                            \
        if (!option_given(options, OPTION_##field)) \
            options->field = (value);               \
    } while (0)

/* Where policy_option() finds each value. */
#define DECLARED(field, name, usual, low, high, help)                                    \
    _Static_assert((low) <= (usual) && (usual) <= (high), name "= is out of its range"); \
    const unsigned policy_option_##field = DECLARED_##field;
#include "policy_options.def"
#undef DECLARED

const struct policy *options_policy(const struct options *options)
{
    const struct policy *policy = policies[options->policy];
    bool ticks = !options->refs || options->stated_ticks || option_given(options, OPTION_tick);
    return policy->without_ticks && !ticks ? policy->without_ticks : policy;
}

struct policy_settings options_for_policy(const struct options *options)
{
    struct policy_settings settings = {
        .window = options->window,
        .pff_grow = options->pff_grow,
        .pff_shrink = options->pff_shrink,
        .pff_alpha = options->pff_alpha,
        .spread = options->spread,
        .seed = options->seed,
        .load_unused = !options->use_on_load,
        .in_program = !options->refs,
        .ties_by_frame = options->ties == TIES_FRAME,
        .fallback_clean = options->fallback == FALLBACK_CLEAN,
        .lap = options->lap,
    };
    _Static_assert(DECLARED_COUNT <= COUNT_OF(settings.declared), "too many POLICY_OPTIONs");
#define DECLARED(field, ...) settings.declared[DECLARED_##field] = options->field;
#include "policy_options.def"
#undef DECLARED
    return settings;
}

/* How many programs share the frames: the most that run= starts side by side. */
static uint32_t programs_at_once(const struct options *options)
{
    if (options->refs)
        return max(options->string_processes, 1);
    if (!options->run)
        return SHELL_SHARES;
    uint32_t most = 1;
    uint32_t together = 1;
    for (const char *at = options->commands; *(at = command_end(at)); at++) {
        together = *at == '&' ? together + 1 : 1;
        most = max(most, together);
    }
    return most;
}

static void default_policy_settings(struct options *options)
{
    bool refs = options->refs;
    /* A tick looks at every frame, so a larger memory can afford fewer. */
    DEFAULT(tick, refs ? 4 : max(options->frames / 50, 1) * MS);
    DEFAULT(window, refs ? 10 : 100 * MS);
    DEFAULT(pff_grow, refs ? 4 : 5 * MS);
    DEFAULT(pff_shrink, max(refs ? 8 : 10 * MS, options->pff_grow));
    DEFAULT(pff_grow, min(options->pff_grow, options->pff_shrink));
    DEFAULT(pff_alpha, 80);
    DEFAULT(lap, refs ? 0 : 16);
    DEFAULT(now, options->start_time + 1);
    DEFAULT(seed, 1);
    DEFAULT(use_on_load, true);
#define DECLARED(field, name, usual, ...) DEFAULT(field, usual);
#include "policy_options.def"
#undef DECLARED
}

static void default_mechanisms(struct options *options)
{
    const struct policy *policy = options_policy(options);
    uint32_t frames = options->frames;

    /* When every reference is watched, counts should be the textbook's: no buffer or prepaging. */
    bool textbook = options->refs || options->trace || policy->reference;
    DEFAULT(buffer, textbook || frames < 16 ? 0 : clamp(frames / 16, min(frames / 4, 32), 256));
    DEFAULT(prepage, textbook ? 0 : min(options->buffer / 2, 63));
    DEFAULT(clean, options->buffer && !options->refs ? CLEAN_AHEAD : CLEAN_DEMAND);
    DEFAULT(cluster, 64);
    DEFAULT(load, !options->refs);
    DEFAULT(disk, options->refs ? DISK_RAW : DISK_HDD);
    DEFAULT(dma, true);
    DEFAULT(tlb_ways, options->tlb);
    DEFAULT(first_pid, 1);

    bool local = policy->allocation != ANY_SCOPE || option_given(options, OPTION_quota);
    DEFAULT(scope, local ? SCOPE_LOCAL : SCOPE_GLOBAL);
    bool fixed = options->scope == SCOPE_LOCAL && policy->allocation == ANY_SCOPE;
    uint32_t unbuffered = frames - min(options->buffer, frames);
    DEFAULT(quota, fixed ? max(unbuffered / programs_at_once(options), 1) : 0);
}

static bool check_time_units(const struct options *options, struct message *why)
{
    for (size_t id = 0; id < OPTION_COUNT; id++) {
        const struct option_info *option = &option_table[id];
        bool plain = options->without_units[id];
        if (option->syntax.type != IS_TIME || !option_given(options, id) || plain == options->refs)
            continue;
        if (plain)
            return refuse(why, "%s= needs a unit: 500us, 20ms or 2s", option->name);
        return refuse(why, "%s= is a plain number of references here, with no unit", option->name);
    }
    return true;
}

static bool check_resident_sets(const struct options *options, struct message *why)
{
    const struct policy *policy = options_policy(options);
    if (policy->allocation != ANY_SCOPE && options->scope == SCOPE_GLOBAL)
        return refuse(why,
                      "policy=%s sizes each process's resident set from that process's own "
                      "behaviour, so scope=global has no meaning; it takes scope=local",
                      policy->name);
    if (policy->allocation != ANY_SCOPE && options->quota)
        return refuse(
            why, "policy=%s varies each process's allocation, so a fixed quota= has no meaning",
            policy->name);
    if (options->scope == SCOPE_GLOBAL && options->quota)
        return refuse(why, "quota= has no meaning with scope=global: taking another process's "
                           "frame would change a fixed allocation; use scope=local");
    if (options->quota > options->frames)
        return refuse(why, "quota=%u is more than frames=%u", options->quota, options->frames);
    return true;
}

static bool check_tlb(const struct options *options, struct message *why)
{
    for (enum option_id id = OPTION_tlb_ways; id <= OPTION_tlb_flush; id++)
        if (option_given(options, id) && !option_given(options, OPTION_tlb))
            return refuse(why, "%s= needs tlb=, the number of entries in the TLB",
                          option_table[id].name);
    if (options->tlb && options->tlb % options->tlb_ways)
        return refuse(why, "tlb=%u cannot be divided into sets of tlb-ways=%u", options->tlb,
                      options->tlb_ways);
    if (options->tlb && options->open && !options->refs)
        return refuse(why, "open= and tlb= would both choose the pages that do not trap; give one");
    return true;
}

static bool check_combination(const struct options *options, struct message *why)
{
    if (options->buffer >= options->frames)
        return refuse(why, "buffer=%u leaves no resident page: the buffer is part of frames=%u",
                      options->buffer, options->frames);
    if (options->clean == CLEAN_AHEAD && !options->buffer)
        return refuse(why, "clean=ahead writes the modified list, and with buffer=0 there is none");
    if (options->pff_grow > options->pff_shrink)
        return refuse(why, "pff-grow= is longer than pff-shrink=, so one fault rate would both add "
                           "frames and remove them");
    if (option_given(options, OPTION_now) && !options->refs)
        return refuse(why, "now= is the time at which a string begins; a program has its own time");
    if (options->now < options->start_time)
        return refuse(why, "now=%u is before the latest time in --state, which is %u", options->now,
                      options->start_time);
    if (options->run && has_unclosed_quote(options->commands))
        return refuse(why, "run= has a quote that is never closed");
    if (options->run && has_double_ampersand(options->commands))
        return refuse(why, "run= has no &&: write ; for one after another, or & for side by side");
    return check_resident_sets(options, why) && check_tlb(options, why);
}

bool options_resolve(struct options *options, uint32_t most_frames, struct message *why)
{
    DEFAULT(policy, option_for_policy("clock"));
    DEFAULT(frames, most_frames);
    if (options->frames > most_frames)
        return refuse(why, "frames=%u is more than this memory can offer; frames takes 1..%u",
                      options->frames, most_frames);
    default_policy_settings(options);
    default_mechanisms(options);
    return check_time_units(options, why) && check_combination(options, why);
}
