#include "config/mistakes.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

enum {
    LONGEST_CAUSE = 600
};

static size_t shown(const struct mistakes *mistakes)
{
    return LESSER(mistakes->count, (size_t)MISTAKES_SHOWN);
}

bool mistakes_would_show(const struct mistakes *mistakes, int line)
{
    return mistakes->count < MISTAKES_SHOWN ||
           line < mistakes->first[MISTAKES_SHOWN - 1].line;
}

void mistakes_add(struct mistakes *mistakes, int line, const char *format, ...)
{
    if (mistakes_would_show(mistakes, line)) {
        size_t place = shown(mistakes);
        va_list arguments;

        if (place == MISTAKES_SHOWN)
            free(mistakes->first[--place].cause);
        for (; place > 0 && mistakes->first[place - 1].line > line; place--)
            mistakes->first[place] = mistakes->first[place - 1];
        va_start(arguments, format);
        mistakes->first[place] = (struct mistake){line, xvasprintf(format, arguments)};
        va_end(arguments);
    }
    mistakes->count++;
}

static void print_one(const char *path, int line, const char *cause,
                      struct buffer *text)
{
    const size_t length = strnlen(cause, LONGEST_CAUSE);

    utf8_add_escaped(text, path, strlen(path));
    if (line > 0)
        buffer_printf(text, ":%d", line);
    buffer_add_text(text, ": ");
    utf8_add_escaped(text, cause, length);
    buffer_add_text(text, cause[length] != '\0' ? "...\n" : "\n");
}

void mistakes_print(const struct mistakes *mistakes, const char *path,
                    struct buffer *text)
{
    for (size_t i = 0; i < shown(mistakes); i++)
        print_one(path, mistakes->first[i].line, mistakes->first[i].cause, text);
    if (mistakes->count >= MISTAKES_SHOWN)
        print_one(path, 0, "too many mistakes; there may be more further on", text);
}

void mistakes_free(struct mistakes *mistakes)
{
    for (size_t i = 0; i < shown(mistakes); i++)
        free(mistakes->first[i].cause);
}
