/* What is wrong with a file: found in any order, told in the order of its lines. */
#ifndef CONFIG_MISTAKES_H
#define CONFIG_MISTAKES_H

#include <stdbool.h>

#include "util/buffer.h"

enum {
    MISTAKES_SHOWN = 50
};

struct mistake {
    int line;
    char *cause;
};

/* Zeroed, it holds none. */
struct mistakes {
    struct mistake first[MISTAKES_SHOWN];
    size_t count; /* of all, shown or not */
};

/* Line 0 is the file as a whole. */
void mistakes_add(struct mistakes *mistakes, int line, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* If not, a mistake on this line is only counted, and needs no costly wording. */
bool mistakes_would_show(const struct mistakes *mistakes, int line);
void mistakes_print(const struct mistakes *mistakes, const char *path,
                    struct buffer *text);
void mistakes_free(struct mistakes *mistakes);

#endif
