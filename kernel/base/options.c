/* Options as text: reading them, and showing them again. */
#include "kernel/base/options.h"

#include "kernel/lib/string.h"
#include "kernel/lib/words.h"
#include "mm/policy/pool.h"

enum { AT_BOOT = true, ANY_TIME = false, LONGEST_TIME = 2000000000 };

#define A_TIME "a time from 1us to 2000s, such as 20ms (refs and sim: references)"

#define TEXT             .type = IS_TEXT, .choices = "\"a 1 & b 2 ; c\""
#define POLICY_NAME      .type = IS_POLICY
#define NUMBER(from, to) .type = IS_NUMBER, .low = (from), .high = (to)
#define TIME             .type = IS_TIME, .low = 1, .high = LONGEST_TIME, .choices = A_TIME
#define CHOICE(words)    .type = IS_CHOICE, .choices = (words)
#define SWITCH           CHOICE("off|on")

const struct option_info option_table[OPTION_COUNT] = {
#define OPTION(field, name, syntax, when, help) \
    {name, {syntax}, when, help, offsetof(struct options, field)},
#include "kernel/base/options.def"
#undef OPTION
};

static const struct {
    const char *name;
    uint32_t microseconds;
} time_units[] = {{"s", 1000000}, {"ms", 1000}, {"us", 1}};

/* The length of the first word of a text such as "a|b|c" or "key=value". */
static size_t word_length(const char *text, char separator)
{
    const char *end = strchr(text, separator);
    return end ? (size_t)(end - text) : strlen(text);
}

static bool is_first_word(const char *word, const char *text, char separator)
{
    return strlen(word) == word_length(text, separator) && !strncmp(word, text, strlen(word));
}

static bool read_choice(const char *choices, const char *text, uint64_t *value)
{
    for (*value = 0; !is_first_word(text, choices, '|'); ++*value) {
        if (!strchr(choices, '|'))
            return false;
        choices = strchr(choices, '|') + 1;
    }
    return true;
}

uint32_t option_for_policy(const char *name)
{
    uint32_t place = 0;
    while (policies[place] != policy_find(name))
        place++;
    return place;
}

/* Returns where the digits end. A number too large for any option stays too large. */
static const char *read_digits(const char *text, uint64_t *value)
{
    for (*value = 0; *text >= '0' && *text <= '9'; text++)
        if (*value <= UINT32_MAX)
            *value = *value * 10 + (uint64_t)(*text - '0');
    return text;
}

/* "20ms" or "1.5s", to a whole number of microseconds. */
static bool read_time(const char *text, uint64_t *value)
{
    const char *unit = read_digits(text, value);
    uint64_t fraction = 0;
    uint32_t scale = 1;
    if (unit > text && *unit == '.') {
        const char *digits = unit + 1;
        unit = read_digits(digits, &fraction);
        if (unit == digits || unit - digits > 6)
            return false;
        for (; digits < unit; digits++)
            scale *= 10;
    }
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        if (unit > text && !strcmp(unit, time_units[i].name)) {
            uint32_t size = time_units[i].microseconds;
            *value = *value * size + fraction * size / scale;
            return fraction * size % scale == 0;
        }
    }
    return false;
}

static bool is_plain_number(const char *text, uint64_t *value)
{
    return *text && !*read_digits(text, value);
}

static bool read_value(const struct option_syntax *syntax, const char *text, uint64_t *value)
{
    switch (syntax->type) {
    case IS_TEXT:
        *value = true;
        return true;
    case IS_POLICY:
        *value = option_for_policy(text);
        return policies[*value] != NULL;
    case IS_CHOICE:
        return read_choice(syntax->choices, text, value);
    default:
        if (!is_plain_number(text, value) && !(syntax->type == IS_TIME && read_time(text, value)))
            return false;
        return *value >= syntax->low && *value <= syntax->high;
    }
}

enum option_id option_named_by(const char *setting)
{
    enum option_id id = 0;
    while (id < OPTION_COUNT && !is_first_word(option_table[id].name, setting, '='))
        id++;
    return id;
}

bool options_set(struct options *options, const char *setting, struct message *why)
{
    enum option_id id = option_named_by(setting);
    size_t key_length = word_length(setting, '=');
    if (id == OPTION_COUNT) {
        message_add(why, "unknown option '%.*s'; write KEY=VALUE with one of:",
                    (int)min((uint32_t)key_length, 40), setting);
        for (id = 0; id < OPTION_COUNT; id++)
            message_add(why, " %s", option_table[id].name);
        return false;
    }
    const struct option_info *option = &option_table[id];
    const char *text = setting[key_length] ? setting + key_length + 1 : "";
    uint64_t value = 0;
    bool unset = option->syntax.type != IS_TEXT && !strcmp(text, "default");
    if (!unset && !read_value(&option->syntax, text, &value))
        return refuse(why, "%s=%.*s is not valid; %s takes %s", option->name, 40, text,
                      option->name, option_syntax_text(id).text);
    *(uint32_t *)((char *)options + option->offset) = (uint32_t)value;
    options->given[id] = !unset;
    options->without_units[id] = option->syntax.type == IS_TIME && is_plain_number(text, &value);
    if (option->syntax.type == IS_TEXT)
        options->commands = text;
    return true;
}

/* QEMU, unlike GRUB, puts the kernel's file name first, unquoted even if it has spaces in it. */
static char *skip_file_name(char *line)
{
    char *first_word_end = NULL;
    char *name_end = NULL;
    for (char *at = line; *at != '=' && *at != '"'; at++) {
        if (*at && *at != ' ')
            continue;
        if (!first_word_end)
            first_word_end = at;
        if (at - line >= 4 && !strncmp(at - 4, ".elf", 4))
            name_end = at;
        if (!*at)
            break;
    }
    if (name_end)
        return name_end;
    return first_word_end ? first_word_end : line;
}

bool options_parse(struct options *options, char *line, struct message *why)
{
    struct words words = {.rest = skip_file_name(line), .quotes = "\""};
    for (const char *word; (word = words_next(&words));)
        if (!words.unclosed && !options_set(options, word, why))
            return false;
    return !words.unclosed || refuse(why, "the command line has a quote that is never closed");
}

struct message option_syntax_text(enum option_id id)
{
    const struct option_syntax *syntax = &option_table[id].syntax;
    struct message out = {0};
    if (syntax->type == IS_POLICY)
        for (size_t i = 0; policies[i]; i++)
            message_add(&out, "%s%s", i ? "|" : "", policies[i]->name);
    else if (syntax->type == IS_NUMBER)
        message_add(&out, "%u..%u", syntax->low, syntax->high);
    else
        message_add(&out, "%s", syntax->choices);
    return out;
}

struct message option_text(const struct options *options, enum option_id id)
{
    const struct option_info *option = &option_table[id];
    uint32_t value = *(const uint32_t *)((const char *)options + option->offset);
    struct message out = {0};
    if (option->syntax.type == IS_TEXT) {
        message_add(&out, "%s", value ? options->commands : "");
    } else if (option->syntax.type == IS_POLICY) {
        message_add(&out, "%s", policies[value]->name);
    } else if (option->syntax.type == IS_CHOICE) {
        const char *word = option->syntax.choices;
        for (; value; value--)
            word = strchr(word, '|') + 1;
        message_add(&out, "%.*s", (int)word_length(word, '|'), word);
    } else if (option->syntax.type == IS_TIME && !options->refs) {
        size_t unit = 0;
        while (value % time_units[unit].microseconds)
            unit++;
        message_add(&out, "%u%s", value / time_units[unit].microseconds, time_units[unit].name);
    } else {
        message_add(&out, "%u", value);
    }
    return out;
}
