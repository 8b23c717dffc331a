#include "fepctl/moment.h"

#include <string.h>
#include <time.h>

#include "util/setting.h"
#include "util/usec.h"

static bool parse_age(const char *text, time_t now, usec *moment)
{
    static const struct setting table[] = {
        {"age", SETTING_DURATION, .most = 36500 * DAY},
        {0},
    };
    struct error unused;
    usec age;

    if (!settings_set(table, &age, table->key, text, &unused))
        return false;
    *moment = now * SECOND - age;
    return true;
}

/* What the format leaves out is today's date, or the start of the day. */
static bool parse_as(const char *format, const char *text, time_t now, usec *moment)
{
    struct tm local;

    localtime_r(&now, &local);
    local.tm_hour = local.tm_min = local.tm_sec = 0;
    const char *end = strptime(text, format, &local);
    if (end == NULL || *end != '\0')
        return false;

    const int day = local.tm_mday;
    local.tm_isdst = -1;
    *moment = mktime(&local) * SECOND;
    return local.tm_mday == day; /* mktime makes March of 30 February */
}

static bool parse(const char *text, usec *moment)
{
    static const char *const formats[] = {
        "%Y-%m-%d",          "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M",
        "%Y-%m-%dT%H:%M:%S", "%H:%M",          "%H:%M:%S",
    };
    const time_t now = time(NULL);

    for (size_t i = 0; i < COUNT(formats); i++)
        if (parse_as(formats[i], text, now, moment))
            return true;
    return parse_age(text, now, moment);
}

bool moment_put(const struct call *call, enum option_kind kind, json_t *request,
                struct error *error)
{
    const char *name = option_rows[kind].name;
    const char *text = call->options[kind];
    usec moment;

    if (text == NULL)
        return true;
    if (!parse(text, &moment))
        return error_set(error,
                         "%s takes a time such as 2026-03-31, \"2026-03-31 14:05\", "
                         "14:05 or 10m (ago), not \"%.64s\"",
                         name, text);
    json_object_set_new(request, name + strlen("--"), json_integer(GREATER(moment, 1)));
    return true;
}

struct stamp moment_stamp(const json_t *object, const char *key)
{
    const time_t seconds = json_integer_value(json_object_get(object, key)) / SECOND;
    struct tm local = {0};
    struct stamp stamp = {""};

    localtime_r(&seconds, &local);
    strftime(stamp.text, sizeof stamp.text, "%Y-%m-%d %H:%M:%S", &local);
    return stamp;
}
