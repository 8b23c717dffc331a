/* Guesses whether a host's unfinished line asks for input. */
#ifndef TEXT_PROMPT_H
#define TEXT_PROMPT_H

#include <stdbool.h>

bool prompt_is_likely(const char *line);

#endif
