#include "util/spelling.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "util/macros.h"

static const struct {
    const char *key; /* NULL for any */
    const char *keyword;
    const char *spellings;
} keywords[] = {
    {NULL, "yes", "y|true|on|1"},   {NULL, "no", "n|false|off|0"},
    {"parity", "none", "n|no|off"}, {"parity", "even", "e"},
    {"parity", "odd", "o"},         {"parity", "mark", "m"},
    {"parity", "space", "s"},       {"stop-bits", "1.5", "1,5"},
};

static const struct {
    const char *key;
    const char *spellings;
} keys[] = {
    {"speed", "baud|baudrate|bitrate|bps"},
    {"stop-bits", "stopbits"},
    {"framing", "format"},
};

static const struct {
    const char *spellings;
    const char *advice;
} foreign_keys[] = {
    {"databits|bits|bytesize",
     "the code sets the data bits; remove it, or on a tty write framing = 8N1 or 7E1"},
    {"flow|flowcontrol|handshake", "write xon-xoff = yes, or rts-cts = yes"},
    {"type", "write terminal = TYPE"},
    {"charset|encoding", "write code = CODE"},
    {"serial|tty|dev", "write device = PATH"},
};

/* Between digits a gap matters: 1-0 is not 10. */
static const char *next(const char *at)
{
    const char *after = at + 1 + strspn(at + 1, " \t-_");

    return isdigit((unsigned char)*at) && isdigit((unsigned char)*after) ? at + 1
                                                                         : after;
}

bool spelling_among(const char *text, const char *words)
{
    for (;;) {
        const char *at = text;

        while (*at != '\0' && *at != '|' &&
               tolower((unsigned char)*at) == tolower((unsigned char)*words)) {
            at = next(at);
            words = next(words);
        }
        if (*at == '\0' && (*words == '\0' || *words == '|'))
            return true;
        words = strchr(words, '|');
        if (words == NULL)
            return false;
        words++;
    }
}

bool spelling_means(const char *key, const char *text, const char *keyword)
{
    for (size_t i = 0; i < COUNT(keywords); i++)
        if ((keywords[i].key == NULL || strcasecmp(keywords[i].key, key) == 0) &&
            strcmp(keywords[i].keyword, keyword) == 0 &&
            spelling_among(text, keywords[i].spellings))
            return true;
    return spelling_among(text, keyword);
}

const char *spelling_key(const char *key)
{
    for (size_t i = 0; i < COUNT(keys); i++)
        if (spelling_among(key, keys[i].spellings))
            return keys[i].key;
    return key;
}

const char *spelling_advice(const char *key)
{
    for (size_t i = 0; i < COUNT(foreign_keys); i++)
        if (spelling_among(key, foreign_keys[i].spellings))
            return foreign_keys[i].advice;
    return NULL;
}
