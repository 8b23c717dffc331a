#include "util/quantity.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "util/spelling.h"

#define SLOWEST 10.0
#define FASTEST 12000000.0
#define MONTH (30 * DAY)

/* Largest first. Messages use only those that have a symbol. */
static const struct unit {
    usec size;
    const char *symbol;
    const char *spellings;
} units[] = {
    {365 * DAY, NULL, "y|yr|yrs|year|years"},
    {MONTH, NULL, "mo|mos|mon|month|months"},
    {7 * DAY, NULL, "w|wk|wks|week|weeks"},
    {DAY, "d", "d|day|days"},
    {HOUR, "h", "h|hr|hrs|hour|hours"},
    {MINUTE, "m", "m|min|mins|minute|minutes"},
    {SECOND, "s", "s|sec|secs|second|seconds"},
    {MILLISECOND, "ms", "ms|msec|msecs|millisecond|milliseconds"},
};

/* Reads 134.5 or 134,5 in any locale, and returns what follows it, or NULL. */
static const char *read_decimal(const char *text, double *number)
{
    const char *at = text;

    for (*number = 0; isdigit((unsigned char)*at); at++)
        *number = *number * 10 + (*at - '0');
    if ((*at == '.' || *at == ',') && isdigit((unsigned char)at[1])) {
        double scale = 1;

        for (at++; isdigit((unsigned char)*at); at++) {
            *number = *number * 10 + (*at - '0');
            scale *= 10;
        }
        *number /= scale;
    }
    return at == text ? NULL : at + strspn(at, " \t");
}

/* 9,600 and 1.200 mean thousands to some people and fractions to others. */
static bool may_be_thousands(const char *text)
{
    const size_t whole = strspn(text, "0123456789");

    return whole >= 1 && whole <= 3 && text[0] != '0' &&
           (text[whole] == ',' || text[whole] == '.') &&
           strspn(text + whole + 1, "0123456789") == 3;
}

static bool read_speed(const char *text, double *speed)
{
    const char *rest = read_decimal(text, speed);

    if (rest == NULL)
        return false;
    if (tolower((unsigned char)*rest) == 'k') {
        double hundreds = 0; /* as in 19k2 */

        if (isdigit((unsigned char)*++rest))
            hundreds = *rest++ - '0';
        if (*speed <= FASTEST)
            *speed = (double)(int64_t)(*speed * 1000 + hundreds * 100 + 0.5);
        rest += strspn(rest, " \t");
    }
    return *rest == '\0' || spelling_among(rest, "baud|bauds|bd|bps|b/s|bit|bit/s|bits/"
                                                 "s|bit/sec|bits/sec|bits per second");
}

/* The usual speed that a number stands for if it counts thousands, or 0. */
static int in_thousands(double number)
{
    static const int usual[] = {1200,  1800,  2400,   3600,   4800,   7200,
                                9600,  14400, 19200,  28800,  33600,  38400,
                                57600, 76800, 115200, 230400, 460800, 921600};

    for (size_t i = 0; i < COUNT(usual); i++) {
        const double short_by = usual[i] - number * 1000;
        const bool cut_short =
            short_by == usual[i] % 1000 && (number < 45 || number == 115);

        if (cut_short || (short_by > -0.5 && short_by < 0.5))
            return usual[i];
    }
    return 0;
}

bool quantity_speed(const char *key, const char *text, double *speed,
                    struct error *error)
{
    double number;
    const bool readable = read_speed(text, &number);

    if (may_be_thousands(text)) {
        read_decimal(text, &number);
        return error_set(error,
                         "%s \"%s\" is ambiguous: for %.0f bit/s, write %s = %.0f", key,
                         text, number * 1000, key, number * 1000);
    }
    if (readable && number >= SLOWEST && number <= FASTEST) {
        *speed = number;
        return true;
    }
    error_set(error, "%s is in bit/s, from %.0f to %.0f, not \"%s\"", key, SLOWEST,
              FASTEST, text);
    if (readable && in_thousands(number) != 0)
        error_set(error, "%s; write %s = %d", error->text, key, in_thousands(number));
    return false;
}

bool quantity_doubt_speed(const char *key, const char *text, struct error *warning)
{
    double speed = 0;

    if (!quantity_speed(key, text, &speed, warning) || in_thousands(speed) == 0)
        return false;
    error_set(warning, "%s = %s means %g bit/s; for %g kbit/s, write %s = %d", key,
              text, speed, in_thousands(speed) / 1000.0, key, in_thousands(speed));
    return true;
}

static const struct unit *largest_unit(usec duration)
{
    size_t i = 0;

    while (i + 1 < COUNT(units) &&
           (units[i].symbol == NULL || duration == 0 || duration % units[i].size != 0))
        i++;
    return &units[i];
}

bool quantity_duration(const char *key, const char *text, usec least, usec most,
                       usec *duration, struct error *error)
{
    double number;
    const char *rest = read_decimal(text, &number);
    usec size = rest != NULL && *rest == '\0' && number == 0 ? SECOND : 0;

    for (size_t i = 0; rest != NULL && i < COUNT(units); i++)
        if (spelling_among(rest, units[i].spellings))
            size = units[i].size;
    if (size == 0)
        return error_set(
            error,
            "%s needs a number and a unit (ms, s, m, h, d%s), such as 3s, not \"%s\"",
            key, most >= MONTH ? ", weeks, months, years" : "", text);
    if (may_be_thousands(text))
        return error_set(error, "%s \"%s\" is ambiguous: write 1500ms, or 1.5s", key,
                         text);
    if (strcmp(rest, "M") == 0 && number > 0 && most >= MONTH)
        return error_set(error, "%s \"%s\" is ambiguous: write %gmonths, or %gmin", key,
                         text, number, number);

    number *= (double)size;
    if (!(number >= (double)least && number <= (double)most)) {
        const struct unit *low = largest_unit(least);
        const struct unit *high = largest_unit(most);

        return error_set(error, "%s is from %" PRId64 "%s to %" PRId64 "%s, not \"%s\"",
                         key, least / low->size, low->symbol, most / high->size,
                         high->symbol, text);
    }
    *duration = (usec)(number + 0.001);
    return true;
}

bool quantity_doubt_age(const char *key, const char *text, struct error *warning)
{
    double number;
    const char *rest = read_decimal(text, &number);

    if (rest == NULL || strcmp(rest, "m") != 0)
        return false;
    error_set(warning, "%s = %s means minutes; write %gmonths, or %gmin", key, text,
              number, number);
    return true;
}
