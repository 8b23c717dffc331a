#include "text/password.h"

#include <string.h>

#include "util/macros.h"

static bool ends_with_a_name(const struct password_watch *watch)
{
    static const char *const names[] = {"password", "passphrase", "pass phrase",
                                        "passcode", "passwort"};

    for (size_t i = 0; i < COUNT(names); i++) {
        const size_t length = strlen(names[i]);

        if (memcmp(watch->recent + sizeof watch->recent - length, names[i], length) ==
            0)
            return true;
    }
    return false;
}

static void take(struct password_watch *watch, char byte)
{
    const size_t last = sizeof watch->recent - 1;

    memmove(watch->recent, watch->recent + 1, last);
    watch->recent[last] = (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
    watch->line_ended |= byte == '\n';
    if ((unsigned char)byte <= ' ')
        return;
    watch->just_named = ends_with_a_name(watch);
    watch->named = watch->just_named || (watch->named && !watch->line_ended);
    watch->asks = strchr(":?=", byte) != NULL;
    watch->line_ended = false;
}

void password_watch(struct password_watch *watch, const char *output, size_t length)
{
    for (size_t i = 0; i < length; i++)
        take(watch, output[i]);
}

bool password_is_asked(const struct password_watch *watch)
{
    return watch->named && (watch->asks || (watch->just_named && !watch->line_ended));
}
