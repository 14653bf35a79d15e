/* Options are read by the kernel's own code. Those that cannot be simulated are refused here. */
#include "tools/sim/settings.h"

#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"

static const bool honoured[OPTION_COUNT] = {
    [OPTION_policy] = true,    [OPTION_frames] = true,      [OPTION_scope] = true,
    [OPTION_quota] = true,     [OPTION_buffer] = true,      [OPTION_tick] = true,
    [OPTION_window] = true,    [OPTION_pff_grow] = true,    [OPTION_pff_shrink] = true,
    [OPTION_pff_alpha] = true, [OPTION_spread] = true,      [OPTION_disk] = true,
    [OPTION_seed] = true,      [OPTION_use_on_load] = true, [OPTION_tlb] = true,
    [OPTION_tlb_ways] = true,  [OPTION_tlb_policy] = true,  [OPTION_tlb_flush] = true,
    [OPTION_ties] = true,      [OPTION_now] = true,         [OPTION_fallback] = true,
    [OPTION_lap] = true,
};

static const struct {
    const char *reason;
    const char *allowed; /* the value that says what the simulator does anyway */
} others[OPTION_COUNT] = {
    [OPTION_run] = {"the simulator plays a trace and runs no program", NULL},
    [OPTION_clean] = {"there is no time between references in which to write ahead", "demand"},
    [OPTION_cluster] = {"the simulator counts pages written, not disk commands", "1"},
    [OPTION_prepage] = {"a trace does not say which pages are neighbours on disk", "0"},
    [OPTION_compress] = {"a trace does not say what its pages hold", "0"},
    [OPTION_load] = {"a trace fixes the order of its references, so there is none to suspend",
                     "off"},
    [OPTION_suspend] = {"a trace fixes the order of its references, so there is none to suspend",
                        NULL},
    [OPTION_limit] = {"a trace is played to its end", NULL},
    [OPTION_check] = {"the simulator always checks the policy", "on"},
    [OPTION_refs] = {"the simulator always counts time in references", "on"},
};

const char *const own_option_names[OWN_COUNT] = {"levels", "memory-time", "tlb-time", "fault-time",
                                                 "write-time"};

bool settings_honours(enum option_id id)
{
    return honoured[id] || (int)id >= FIRST_DECLARED_OPTION;
}

static void check_honoured(const struct options *options, enum option_id id)
{
    struct message value = option_text(options, id);
    if (settings_honours(id) || (others[id].allowed && !strcmp(value.text, others[id].allowed)))
        return;
    host_fail(WRONG_USE, "%s= cannot be simulated as given: %s", option_table[id].name,
              others[id].reason ? others[id].reason : "it concerns only the kernel");
}

static void set(struct options *options, const char *setting)
{
    struct message why = {0};
    if (!options_set(options, setting, &why))
        host_fail(WRONG_USE, "%s", why.text);
}

static double read_nanoseconds(const char *name, const char *text)
{
    static const struct {
        const char *name;
        double size;
    } units[] = {{"ns", 1},          {"us", 1e3}, {"\xc2\xb5s", 1e3},
                 {"\xce\xbcs", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    char *unit;
    double amount = strtod(text, &unit);
    if (!strcmp(text, "0"))
        return 0;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (unit > text && unit == text + strspn(text, "0123456789.") &&
            !strcmp(unit, units[i].name) && amount * units[i].size <= 1e12)
            return amount * units[i].size;
    host_fail(WRONG_USE,
              "%s=%.40s is not valid; it takes a time with its unit, up to 1000s, as in 100ns, "
              "2.5us or 8ms",
              name, text);
}

static double read_count(const char *name, const char *text, unsigned long most)
{
    unsigned long count = strtoul(text, NULL, 10);
    if (!*text || text[strspn(text, "0123456789")] || count > most)
        host_fail(WRONG_USE, "%s=%.40s is not valid; %s takes 0..%lu", name, text, name, most);
    return (double)count;
}

/* Returns false if the setting is not one of the simulator's own. */
static bool set_own(struct settings *settings, const char *setting)
{
    for (int id = 0; id < OWN_COUNT; id++) {
        const char *name = own_option_names[id];
        if (strncmp(setting, name, strlen(name)) != 0 || setting[strlen(name)] != '=')
            continue;
        const char *text = setting + strlen(name) + 1;
        settings->own_given[id] = true;
        settings->own[id] =
            id == OWN_LEVELS ? read_count(name, text, 32) : read_nanoseconds(name, text);
        return true;
    }
    return false;
}

static void resolve(struct options *options)
{
    struct message why = {0};
    if (!option_given(options, OPTION_frames))
        host_fail(WRONG_USE, "frames= is needed: how many pages fit in memory, as in frames=3");
    if (!option_given(options, OPTION_disk))
        set(options, "disk=hdd");
    if (!options_resolve(options, option_table[OPTION_frames].syntax.high, &why))
        host_fail(WRONG_USE, "%s", why.text);
    if (options->quota + options->buffer > options->frames)
        host_fail(WRONG_USE, "quota=%u and buffer=%u together are more than frames=%u",
                  options->quota, options->buffer, options->frames);
}

struct settings settings_read(char *const *words, size_t count)
{
    struct settings settings = {0};
    struct options *options = &settings.options;
    set(options, "refs=on");
    for (size_t i = 0; i < count; i++)
        if (!set_own(&settings, words[i]))
            set(options, words[i]);
    for (int id = 0; id < OPTION_COUNT; id++)
        if (option_given(options, id) || id == OPTION_refs)
            check_honoured(options, id);
    if ((settings.own_given[OWN_TLB_TIME] || settings.own_given[OWN_LEVELS]) &&
        !option_given(options, OPTION_tlb))
        host_fail(WRONG_USE, "tlb-time= and levels= need tlb=, the number of entries in the TLB");
    resolve(options);
    return settings;
}

void settings_fit(struct settings *settings, const struct premises *premises, uint32_t processes)
{
    settings->options.stated_ticks = premises->stated_ticks;
    settings->options.start_time = preload_end(premises->start, premises->start_count);
    settings->options.string_processes = processes;
    resolve(&settings->options);
}
