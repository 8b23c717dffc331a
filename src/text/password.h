/* Recognises a password prompt at the end of a host's plain output. */
#ifndef TEXT_PASSWORD_H
#define TEXT_PASSWORD_H

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>

#include "util/words.h"

/* A host's own prompts, as extended regular expressions. Zeroed, there are none. */
struct password_prompts {
    struct words sources;
    regex_t *compiled;
};

bool password_prompts_add(struct password_prompts *prompts, const char *source,
                          struct error *error);
void password_prompts_free(struct password_prompts *prompts);

/* Zeroed, it has seen nothing. */
struct password_watch {
    const struct password_prompts *prompts; /* may be NULL */
    char line[200];                         /* the end of the unfinished line */
    size_t length;
    bool after_prompt; /* only blank lines and masks have followed one */
    bool matched;      /* one of `prompts` has been seen */
};

void password_watch(struct password_watch *watch, const char *output, size_t length);
bool password_is_asked(const struct password_watch *watch);
/* Whether the output ends in an unfinished line, as most prompts of any kind do. */
bool password_is_mid_line(const struct password_watch *watch);

#endif
