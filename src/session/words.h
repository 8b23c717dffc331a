/* Traffic that does not come as lines of text, made fit for a person to read. */
#ifndef SESSION_WORDS_H
#define SESSION_WORDS_H

#include <stdbool.h>

#include "util/buffer.h"

/* CR, LF and CR LF become \n, rubout becomes backspace, and NUL goes. `after_cr` starts
 * false and lasts from call to call. */
void words_from_keys(bool *after_cr, const char *keys, size_t length,
                     struct buffer *words);

#endif
