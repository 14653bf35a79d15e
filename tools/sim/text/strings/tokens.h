/* Cutting a line of a reference string into words and punctuation. */
#pragma once

#include "tools/sim/text/records/forms.h"

enum token_kind {
    TOKEN_WORD,
    TOKEN_OPEN,  /* { */
    TOKEN_CLOSE, /* }, with any count that follows it */
    TOKEN_TICK,  /* | */
    TOKEN_DOTS,  /* .. or ~, or an ellipsis */
    TOKEN_DASH,
    TOKEN_BRACKET,    /* ) or ]. Those that open, quotes and -> only separate */
    TOKEN_BACK_ARROW, /* <- */
};

struct token {
    enum token_kind kind;
    struct field text;  /* a word's is without the R or W */
    bool marked;        /* a word has R or W tied to it by punctuation: a:w, a(w), a/w, W(a), W:a */
    enum access access; /* that one, or ACCESS_READ */
    bool spaced;        /* dots or a dash have a space or a comma beside them */
};

/* Moves `*at` past a token; false if the line has no more. A final full stop is none. */
bool token_next(const char **at, struct token *token);

/* Where the line goes on after a label such as `Reference string:` or `refs =`; else its start. */
const char *after_label(const char *line);

/* Likewise after the `1)`, `(a)` or `2.` of an item in a list. That is a label too. */
const char *after_item_number(const char *line);

/* Takes the R or W off `7W`, or off `W7`. Returns false if the word is not of that shape. */
bool token_take_suffix(struct token *token);
bool token_take_prefix(struct token *token);

/* Likewise off `aW` or `a-W`, and off `Wa`. */
bool token_take_suffix_of_letter(struct token *token);
bool token_take_prefix_of_letter(struct token *token);
