/* How a user describes a bisync station: its code, its framing and its address. */
#include <stdlib.h>
#include <string.h>

#include "terminal/bisync/sim/station.h"

const char *const bisync_codes[] = {"ascii", "ebcdic", NULL};
const char *const bisync_framings[] = {"syn", "bare", NULL};

const struct setting bisync_options[] = {
    {"code", SETTING_CHOICE, offsetof(struct bisync, code_place), .initial = "ebcdic",
     .choices = bisync_codes},
    {"framing", SETTING_CHOICE, offsetof(struct bisync, framing_place),
     .choices = bisync_framings},
    {0},
};

/* Reads a number that ends with `end`, and steps past both. */
static bool read_number(const char **text, char end, int *number)
{
    const size_t digits = strspn(*text, "0123456789");

    if (digits < 1 || digits > 2 || (*text)[digits] != end)
        return false;
    *number = (int)strtol(*text, NULL, 10);
    *text += digits + 1;
    return *number < BSC_ADDRESSES;
}

bool bisync_read_address(const char *text, int *unit, int *device)
{
    return read_number(&text, ':', unit) && read_number(&text, '\0', device);
}
