#include "text/prompt.h"

#include <ctype.h>
#include <string.h>

bool prompt_is_likely(const char *line)
{
    line += strspn(line, "\r");
    size_t length = strlen(line);

    while (length > 0 && strchr(" \t\r\a", line[length - 1]) != NULL)
        length--;
    /* APL prompts with an indent. */
    if (length == 0)
        return line[0] == ' ' || line[0] == '\t';
    /* OS/8 prompts with a dot, but "Working..." does not. */
    if (line[length - 1] == '.')
        return length == 1 || strcmp(line, "... ") == 0;
    return !isalnum((unsigned char)line[length - 1]);
}
