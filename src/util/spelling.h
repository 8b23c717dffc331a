/* Other ways to write a key or keyword. A family's own are in terminal/alias.h. */
#ifndef UTIL_SPELLING_H
#define UTIL_SPELLING_H

#include <stdbool.h>

/* Whether `text` is one of the words in "a|b|c". Letter case is ignored, and so are
 * spaces, hyphens and underscores inside a word. */
bool spelling_among(const char *text, const char *words);
/* Whether `text`, as the value of `key`, is a way to write `keyword`. */
bool spelling_means(const char *key, const char *text, const char *keyword);
/* The key's proper name: `key` itself, unless it is another name for one. */
const char *spelling_key(const char *key);
/* What to write in place of a key that other programs have, or NULL. */
const char *spelling_advice(const char *key);

#endif
