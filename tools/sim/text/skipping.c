#include "tools/sim/text/skipping.h"

#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"
#include "tools/sim/text/fields.h"

/* Most users know \d, which POSIX would take for a plain d. The caller frees the result. */
static char *spell_out_digits(const char *pattern)
{
    char *spelled = host_alloc(strlen(pattern) + 1, sizeof "[^0-9]"), *out = spelled;
    bool in_brackets = false;
    for (const char *at = pattern; *at; at++) {
        if (at[0] == '\\' && lower_case(at[1]) == 'd') {
            const char *digits = in_brackets ? "0-9" : at[1] == 'd' ? "[0-9]" : "[^0-9]";
            while (*digits)
                *out++ = *digits++;
            at++;
            continue;
        }
        if (at[0] == '\\' && at[1] && !in_brackets)
            *out++ = *at++;
        else if (*at == '[' || *at == ']')
            in_brackets = *at == '[';
        *out++ = *at;
    }
    return spelled;
}

bool skipping_start(struct skipping *skipping, uint64_t lines, const char *pattern,
                    struct message *why)
{
    skipping->lines_left = lines;
    if (!pattern)
        return true;
    char *spelled = spell_out_digits(pattern);
    int error = regcomp(&skipping->pattern, spelled, REG_EXTENDED | REG_NOSUB);
    free(spelled);
    skipping->has_pattern = !error;
    if (!error)
        return true;
    char reason[100];
    regerror(error, &skipping->pattern, reason, sizeof reason);
    return refuse(why, "--skip '%s' is not a regular expression: %s",
                  field_excerpt((struct field){pattern, strlen(pattern)}).text, reason);
}

static bool matches(struct skipping *skipping, const char *line, char *end)
{
    end -= end > line && end[-1] == '\r';
    char line_end = *end;
    *end = '\0';
    bool found = regexec(&skipping->pattern, line, 0, NULL, 0) == 0;
    *end = line_end;
    skipping->matched |= found;
    return found;
}

char *skipping_apply(struct skipping *skipping, char *start, char *end)
{
    if (!skipping->has_pattern && !skipping->lines_left)
        return end;
    char *out = start;
    for (char *line = start, *newline; line < end; line = newline + 1) {
        newline = memchr(line, '\n', (size_t)(end - line));
        if (skipping->lines_left) {
            skipping->lines_left--;
        } else if (!skipping->has_pattern || !matches(skipping, line, newline)) {
            memmove(out, line, (size_t)(newline - line));
            out += newline - line;
        }
        *out++ = '\n';
    }
    return out;
}

void skipping_free(struct skipping *skipping)
{
    if (skipping->has_pattern)
        regfree(&skipping->pattern);
}
