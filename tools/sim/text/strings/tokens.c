/* Whatever is not known punctuation ends up in a word, and is refused when that is read as a page.
 */
#include "tools/sim/text/strings/tokens.h"

#include <string.h>

static bool is_among(char c, const char *characters)
{
    return c && strchr(characters, c);
}

static bool is_in_word(char c)
{
    return is_letter(c) || is_digit(c) || c == '_' || (uint8_t)c > 127;
}

static const char *skip_all(const char *at, const char *characters)
{
    while (is_among(*at, characters))
        at++;
    return at;
}

/* ->, --> or =>; 0 if there is none. */
static size_t arrow_length(const char *at)
{
    size_t shaft = 0;
    while (shaft < 4 && (at[shaft] == '-' || at[shaft] == '='))
        shaft++;
    return shaft > 0 && at[shaft] == '>' ? shaft + 1 : 0;
}

static bool is_final_stop(const char *at)
{
    return *at == '.' && class_of(*skip_all(at + 1, " \t\r\"')]}")) == LINE_END;
}

static const char *skip_gap(const char *at)
{
    for (;;) {
        if (arrow_length(at))
            at += arrow_length(at);
        else if (class_of(*at) == SEPARATOR || is_among(*at, "(['`>") || is_final_stop(at) ||
                 (*at == '<' && at[1] != '-'))
            at++;
        else
            return at;
    }
}

/* `..`, `...` or `. . .`; 0 if there are none. */
static size_t dots_length(const char *at)
{
    const char *end = at;
    while (*end == '.')
        end += end[1] == ' ' && end[2] == '.' ? 2 : 1;
    return end - at > 1 ? (size_t)(end - at) : 0;
}

/* The length of an R, W, read or write that is a whole word; or 0. */
static size_t access_length(const char *at, enum access *access)
{
    struct field word = {at, 0};
    while (word.length <= strlen("write") && is_in_word(at[word.length]))
        word.length++;
    return word.length > 0 && form_parse_access(word, access) ? word.length : 0;
}

/* `:w`, `/w`, `(w)`, `[w]`, or `-w` after a number. */
static size_t mark_length(const char *word, const char *at, enum access *access)
{
    bool bracket = *at == '(' || *at == '[';
    if (!bracket && *at != ':' && *at != '/' && !(*at == '-' && is_digit(*word)))
        return 0;
    size_t length = access_length(at + 1, access);
    if (!length || (bracket && !is_among(at[1 + length], ")]")))
        return 0;
    return 1 + length + bracket;
}

/* A dash belongs to a name, as in stack-1, but not to a number. */
static bool ends_word(const char *word, const char *at)
{
    enum access access;
    if (is_in_word(*at))
        return false;
    return class_of(*at) != IN_FIELD || is_among(*at, "()[]<>|'`~") || arrow_length(at) ||
           dots_length(at) || is_final_stop(at) || (*at == '-' && is_digit(*word)) ||
           mark_length(word, at, &access);
}

static const char *read_word(const char *at, struct token *token)
{
    enum access access, other;
    size_t before = access_length(at, &access);
    bool bracket = at[before] == '(';
    if (before && (bracket || at[before] == ':') && is_in_word(at[before + 1]) &&
        !mark_length(at, at + before, &other)) {
        token->marked = true;
        token->access = access;
        at += before + 1;
    }
    const char *end = at + 1;
    while (!ends_word(at, end))
        end++;
    token->text = (struct field){at, (size_t)(end - at)};
    if (token->marked)
        return end + (bracket && *end == ')');
    size_t after = mark_length(at, end, &access);
    token->marked = after > 0;
    token->access = after ? access : ACCESS_READ;
    return end + after;
}

/* The dash of `3 -1` is a minus sign, and so part of a word. */
static size_t dash_length(const char *at, bool after_gap)
{
    const char *end = skip_all(at, "-");
    return after_gap && is_in_word(*end) ? 0 : (size_t)(end - at);
}

static size_t punctuation_length(const char *at, bool after_gap, enum token_kind *kind)
{
    switch (*at) {
    case '{':
        *kind = TOKEN_OPEN;
        return 1;
    case '}':
        *kind = TOKEN_CLOSE;
        for (size_t length = 1;; length++)
            if (ends_word(at, at + length))
                return length;
    case '|':
        *kind = TOKEN_TICK;
        return 1;
    case ')':
    case ']':
        *kind = TOKEN_BRACKET;
        return 1;
    case '<':
        *kind = TOKEN_BACK_ARROW;
        return (size_t)(skip_all(at + 1, "-") - at);
    case '-':
        *kind = TOKEN_DASH;
        return dash_length(at, after_gap);
    default:
        *kind = TOKEN_DOTS;
        return *at == '~' ? 1 : dots_length(at);
    }
}

bool token_next(const char **at, struct token *token)
{
    const char *start = skip_gap(*at);
    bool after_gap = start > *at;
    *at = start;
    if (class_of(*start) == LINE_END)
        return false;
    *token = (struct token){.access = ACCESS_READ};
    size_t length = punctuation_length(start, after_gap, &token->kind);
    if (length) {
        token->text = (struct field){start, length};
        token->spaced = after_gap || class_of(start[length]) != IN_FIELD;
        *at += length;
    } else {
        token->kind = TOKEN_WORD;
        *at = read_word(start, token);
    }
    return true;
}

static const char *find_label_mark(const char *at)
{
    enum access access;
    for (; class_of(*at) != LINE_END; at++)
        if ((*at == ':' && !access_length(at + 1, &access)) || (*at == '=' && !arrow_length(at)))
            return at;
    return NULL;
}

const char *after_item_number(const char *line)
{
    enum access access;
    const char *start = skip_all(line, " \t"), *name = start + (*start == '('), *mark = name;
    while (mark - name < 2 && is_digit(*mark))
        mark++;
    if (mark == name && is_letter(*name) && !access_length(name, &access))
        mark++;
    if (mark == name || !(*mark == ')' || (*mark == '.' && name == start)) ||
        !is_among(mark[1], " \t"))
        return line;
    const char *rest = skip_all(mark + 1, " \t");
    if (!is_in_word(*rest))
        return line;
    for (const char *at = rest; class_of(*at) != LINE_END; at++)
        if (*at == *mark && at[-1] != '.' && (*at == ')' ? name > start : at[1] == ' '))
            return line; /* (1) 2 (3), or 1. 2. 3. */
    return rest;
}

/* `Consider the reference string 7, 0` and `array([7, 0])` have no colon. NULL for others. */
static const char *after_introduction(const char *at)
{
    struct field word = {at, strcspn(at, "(\n")};
    if (at[word.length] == '(' && field_among(word, "array|np.array|numpy.array|list|tuple"))
        return at + word.length;
    for (int words = 0; field_next(&at, &word) && is_letter(*word.text) && words < 32; words++)
        if (words > 0 && field_among(word, "string|sequence|references") &&
            (is_digit(*skip_separators(at)) || is_among(*skip_separators(at), "([{")))
            return at;
    return NULL;
}

const char *after_label(const char *line)
{
    enum access access;
    const char *item = after_item_number(line), *start = skip_separators(item);
    if (after_introduction(start))
        return after_introduction(start);
    const char *mark = is_in_word(*start) && !is_digit(*start) ? find_label_mark(start) : NULL;
    if (!mark || (*mark == ':' && is_letter(mark[1])) ||
        mark == start + access_length(start, &access))
        return item;
    mark += mark[1] == '=';
    return find_label_mark(mark + 1) ? item : mark + 1;
}

static bool take_letter(struct token *token, size_t at, struct field rest)
{
    enum access access;
    if (token->marked || !form_parse_access((struct field){token->text.text + at, 1}, &access))
        return false;
    *token = (struct token){.kind = TOKEN_WORD, .text = rest, .marked = true, .access = access};
    return true;
}

bool token_take_suffix(struct token *token)
{
    uint64_t number;
    struct field rest = {token->text.text, token->text.length - 1};
    rest.length -= rest.length > 1 && rest.text[rest.length - 1] == '_';
    return field_number(rest, &number) && take_letter(token, token->text.length - 1, rest);
}

bool token_take_prefix(struct token *token)
{
    uint64_t number;
    struct field rest = field_from(token->text, 1);
    return field_number(rest, &number) && take_letter(token, 0, rest);
}

bool token_take_suffix_of_letter(struct token *token)
{
    struct field word = token->text;
    return (word.length == 2 || (word.length == 3 && is_among(word.text[1], "-_"))) &&
           is_letter(word.text[0]) &&
           take_letter(token, word.length - 1, (struct field){word.text, 1});
}

bool token_take_prefix_of_letter(struct token *token)
{
    return token->text.length == 2 && is_letter(token->text.text[1]) &&
           take_letter(token, 0, field_from(token->text, 1));
}
