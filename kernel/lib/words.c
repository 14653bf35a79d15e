#include "kernel/lib/words.h"

#include "kernel/lib/string.h"

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool is_escape(const char *at, char open_quote)
{
    return at[0] == '\\' && open_quote != '\'' && at[1] && strchr("\"'\\", at[1]);
}

/* Returns true if `c` opens or closes a quote, and keeps `*open_quote` up to date. */
static bool take_quote(char c, const char *quotes, char *open_quote)
{
    if (*open_quote ? c != *open_quote : !strchr(quotes, c))
        return false;
    *open_quote = (char)(*open_quote ? '\0' : c);
    return true;
}

char *words_next(struct words *words)
{
    char *in = words->rest;
    while (is_space(*in))
        in++;
    if (!*in)
        return NULL;

    char *word = in;
    char *out = in;
    char open_quote = '\0';
    for (; *in && (open_quote || !is_space(*in)); in++) {
        if (is_escape(in, open_quote))
            *out++ = *++in;
        else if (!take_quote(*in, words->quotes, &open_quote))
            *out++ = *in;
    }
    words->unclosed = open_quote != '\0';
    words->rest = *in ? in + 1 : in;
    *out = '\0';
    return word;
}

/* Stops at the first of `stops` that is not quoted. `*open_quote` is any quote left open. */
static const char *scan(const char *text, const char *stops, char *open_quote)
{
    for (*open_quote = '\0'; *text && (*open_quote || !strchr(stops, *text)); text++) {
        if (is_escape(text, *open_quote))
            text++;
        else
            take_quote(*text, "\"'", open_quote);
    }
    return text;
}

char *command_end(const char *text)
{
    char open_quote;
    return (char *)scan(text, "&;", &open_quote);
}

bool has_double_ampersand(const char *text)
{
    for (; *(text = command_end(text)); text++)
        if (text[0] == '&' && text[1] == '&')
            return true;
    return false;
}

bool has_unclosed_quote(const char *text)
{
    char open_quote;
    scan(text, "", &open_quote);
    return open_quote != '\0';
}
