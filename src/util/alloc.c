#include "util/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *xcheck(void *memory)
{
    if (memory == NULL) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *xcalloc(size_t count, size_t size)
{
    return xcheck(calloc(GREATER(count, 1), GREATER(size, 1)));
}

void *xrealloc(void *memory, size_t count, size_t size)
{
    return xcheck(reallocarray(memory, GREATER(count, 1), GREATER(size, 1)));
}

char *xstrdup(const char *text)
{
    return xcheck(strdup(text));
}

char *xmemdup(const void *bytes, size_t length)
{
    char *copy = xcheck(malloc(length + 1));

    if (length > 0)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

char *xvasprintf(const char *format, va_list arguments)
{
    char *text = NULL;

    return xcheck(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *xasprintf(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    return text;
}
