/* Formatting, words and boot options. */
#include "tests/unit/unit.h"

#include "kernel/base/options.h"
#include "kernel/lib/words.h"

#define SAME_AS_PRINTF(...)                               \
    do {                                                  \
        char expected[200];                               \
        struct message got = {0};                         \
        snprintf(expected, sizeof expected, __VA_ARGS__); \
        message_add(&got, __VA_ARGS__);                   \
        CHECK(!strcmp(got.text, expected));               \
    } while (0)

TEST(format_agrees_with_the_c_library)
{
    SAME_AS_PRINTF("%d %d %u %x %c %%", 0, -2147483647 - 1, 4294967295U, 0xbeefU, 'z');
    SAME_AS_PRINTF("%llu %lld %lu", 18446744073709551615ULL, -5000000000LL, 7UL);
    SAME_AS_PRINTF("[%5d] [%-5d] [%08x] [%03u]", -42, 42, 0xabcU, 12345U);
    SAME_AS_PRINTF("[%6s] [%-6s] [%.*s] [%-4.*s]", "ab", "ab", 3, "abcdef", 2, "xyz");
}

TEST(message_drops_what_does_not_fit)
{
    struct message message = {0};
    for (int i = 0; i < 200; i++)
        message_add(&message, "0123456789");
    CHECK(strlen(message.text) == sizeof message.text - 1);
}

TEST(words_lose_their_quotes)
{
    char line[] = " a 'b \\c' \"d \\\" 'e\"f  '' ";
    struct words words = {.rest = line, .quotes = "\"'"};
    const char *expected[] = {"a", "b \\c", "d \" 'ef", ""};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        CHECK(!strcmp(words_next(&words), expected[i]));
    CHECK(!words_next(&words) && !words.unclosed);
}

TEST(commands_end_outside_quotes)
{
    CHECK(!strcmp(command_end("awk 'a;b' \"&\" & c"), "& c"));
    CHECK(!*command_end("a \"; b") && has_unclosed_quote("a \"; b") && !has_unclosed_quote("\\\""));
}

static struct options options;
static struct message why;

static bool parse(const char *text)
{
    static char line[200];
    snprintf(line, sizeof line, "%s", text);
    options = (struct options){0};
    why = (struct message){0};
    return options_parse(&options, line, &why) && options_resolve(&options, 1000, &why);
}

TEST(command_lines_of_qemu_and_grub_mean_the_same)
{
    const char *lines[] = {"build/faultline.elf frames=9 run=\"a 1 & b\"",
                           "frames=9 \"run=a 1 & b\"",
                           "/my course/faultline.elf frames=9 run=\"a 1 & b\""};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        CHECK(parse(lines[i]) && options.frames == 9 && !strcmp(options.commands, "a 1 & b"));
    CHECK(parse("") && parse("kernel") && options.frames == 1000 && !options.run);
    CHECK(!parse("frames=9 fifo") && !parse("run=\"a"));
}

TEST(times_take_units)
{
    CHECK(parse("tick=500us window=20ms limit=1.5s"));
    CHECK(options.tick == 500 && options.window == 20000 && options.limit == 1500000);
    const char *wrong[] = {"tick=0ms", "tick=ms",    "tick=5",      "tick=5m",
                           "tick=-1s", "tick=0.5us", "tick=99999s", "tick=18446744073709551617us"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        CHECK(!parse(wrong[i]) && strstr(why.text, "tick"));
    CHECK(parse("refs=on tick=5") && options.tick == 5 && !parse("refs=on tick=5ms"));
}

TEST(defaults_follow_the_other_options)
{
    CHECK(parse("frames=256") && options.buffer && options.prepage && options.load);
    CHECK(parse("policy=lru") && !options.buffer && !options.prepage);
    CHECK(parse("refs=on") && !options.buffer && !options.load && options.disk == DISK_RAW);
    CHECK(parse("frames=100 buffer=10 scope=local run=\"a & b & c ; d\"") && options.quota == 30);
    CHECK(parse("quota=5") && options.scope == SCOPE_LOCAL);
    CHECK(parse("policy=nfu") && !strcmp(options_policy(&options)->name, "lfu"));
    CHECK(parse("buffer=7 buffer=default") && options.buffer == options.frames / 16);
}

TEST(an_option_is_shown_as_it_would_be_typed)
{
    CHECK(parse("policy=fifo suspend=window tick=1500us seed=4294967295"));
    struct message shown = {0};
    enum option_id ids[] = {OPTION_policy, OPTION_suspend, OPTION_tick, OPTION_window, OPTION_seed};
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        message_add(&shown, "%s ", option_text(&options, ids[i]).text);
    CHECK(!strcmp(shown.text, "fifo window 1500us 100ms 4294967295 "));
}
