#include "fepctl/traffic.h"

#include <stdlib.h>
#include <time.h>

#include "fepctl/moment.h"
#include "fepctl/print.h"
#include "util/usec.h"

static usec time_of(const json_t *part)
{
    return print_count(part, "time");
}

static struct tm local_time(const json_t *part)
{
    const time_t seconds = time_of(part) / SECOND;
    struct tm local = {0};

    localtime_r(&seconds, &local);
    return local;
}

static void print_entry(const char *stamp, const char *label, const json_t *value)
{
    struct buffer text = {0};

    print_add_value(&text, value);
    print_line(stdout, "%s  %-3s  %s", stamp, label != NULL ? label : "",
               buffer_text(&text));
    buffer_free(&text);
}

static bool put_lines(const char *lines, json_t *request, struct error *error)
{
    char *end;

    if (lines == NULL)
        return true;
    const long long count = strtoll(lines, &end, 10);
    if (*end != '\0' || count < 1)
        return error_set(error, "-n takes a number of lines above 0, not \"%.64s\"",
                         lines);
    json_object_set_new(request, "lines", json_integer(count));
    return true;
}

static bool put_search(const char *text, json_t *request, struct error *error)
{
    return text == NULL ||
           json_object_set_new(request, "search", json_string(text)) == 0 ||
           error_set(error, "the text to search for is not valid UTF-8");
}

static bool put_period(const struct call *call, json_t *request, struct error *error)
{
    if (!moment_put(call, OPTION_SINCE, request, error) ||
        !moment_put(call, OPTION_UNTIL, request, error))
        return false;
    if (call->options[OPTION_FOLLOW] != NULL)
        json_object_set_new(request, "follow", json_true());
    if (call->options[OPTION_UNTIL] == NULL)
        return true;
    if (call->options[OPTION_FOLLOW] != NULL)
        return error_set(error, "--follow has no end, so it does not go with --until");
    return print_count(request, "since") < print_count(request, "until") ||
           error_set(error, "--since must be earlier than --until");
}

enum outcome traffic_compose_history(const struct call *call, json_t *request,
                                     struct error *error)
{
    const bool understood = put_lines(call->options[OPTION_LINES], request, error) &&
                            put_search(call->options[OPTION_SEARCH], request, error) &&
                            put_period(call, request, error);

    return understood ? OUTCOME_DONE : OUTCOME_USAGE;
}

void traffic_show_history(const struct call *call, const json_t *part)
{
    (void)call;
    print_entry(moment_stamp(part, "time").text, print_member(part, "direction"),
                json_object_get(part, "text"));
}

enum outcome traffic_compose_trace(const struct call *call, json_t *request,
                                   struct error *error)
{
    (void)error;
    json_object_set_new(request, "follow",
                        json_boolean(call->options[OPTION_FOLLOW] != NULL));
    return OUTCOME_DONE;
}

void traffic_show_trace(const struct call *call, const json_t *part)
{
    const long long missed = print_count(part, "missed");
    const struct tm local = local_time(part);
    char stamp[64];

    snprintf(stamp, sizeof stamp, "%02d:%02d:%02d.%03d", local.tm_hour, local.tm_min,
             local.tm_sec, (int)(time_of(part) % SECOND / MILLISECOND));
    if (missed > 0)
        printf("(%lld characters went by unseen)\n", missed);
    print_entry(stamp, print_member(part, "direction"), json_object_get(part, "text"));
    if (call->options[OPTION_HEX] != NULL)
        print_entry(stamp, "hex", json_object_get(part, "hex"));
}
