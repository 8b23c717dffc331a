#include "telnet/keys.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

bool keys_parse_escape(const char *text, uint8_t *key, struct error *error)
{
    static const char *const prefixes[] = {"ctrl-", "control-", "c-", "^", ""};
    size_t i = 0;

    while (strncasecmp(text, prefixes[i], strlen(prefixes[i])) != 0)
        i++;

    const char *name = text + strlen(prefixes[i]);
    const int sign = toupper((unsigned char)name[0]);

    if (sign < 'A' || sign > '_' || name[1] != '\0')
        return error_set(error, "name a control key, such as Ctrl-A or ^]");
    if (strchr("CDHIJMUW[", sign) != NULL)
        return error_set(error, "Ctrl-%c is needed for typing; choose another", sign);
    *key = (uint8_t)(sign - '@');
    return true;
}
