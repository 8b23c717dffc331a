#include "fepctl/people.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>

#include "fepctl/moment.h"
#include "fepctl/print.h"
#include "fepctl/table.h"

void people_show_clients(const struct call *call, const json_t *result)
{
    static const struct column columns[] = {
        {"ID", "id", true},      {"FROM", "address", false},
        {"USER", "user", false}, {"STATE", "state", false},
        {"AT", "at", false},     {"SINCE", "since", false},
    };
    json_t *clients = json_deep_copy(json_object_get(result, "clients"));

    (void)call;
    for (size_t i = 0; i < json_array_size(clients); i++) {
        json_t *client = json_array_get(clients, i);
        const char *place = print_member(client, "host") != NULL ? "host" : "station";

        json_object_set(client, "at", json_object_get(client, place));
        json_object_set_new(client, "since",
                            json_string(moment_stamp(client, "since").text));
    }
    if (json_array_size(clients) > 0)
        table_print(columns, COUNT(columns), clients);
    else
        puts("Nobody is connected.");
    json_decref(clients);
}

enum outcome people_compose_disconnect(const struct call *call, json_t *request,
                                       struct error *error)
{
    char *end;
    const long long id = strtoll(call->words[0], &end, 10);

    if (*end != '\0' || id < 1) {
        error_set(error, "disconnect takes an ID that fepctl who shows, not \"%.64s\"",
                  call->words[0]);
        return OUTCOME_USAGE;
    }
    json_object_set_new(request, "id", json_integer(id));
    return OUTCOME_DONE;
}

void people_show_disconnected(const struct call *call, const json_t *result)
{
    (void)call;
    print_line(stdout, "Disconnected client %lld.", print_count(result, "id"));
}

/* The daemon records only a number, since looking up a name can block. */
static void add_who(struct buffer *text, const json_t *who)
{
    static const char prefix[] = "uid ";
    const char *words = json_string_value(who);
    const struct passwd *user = NULL;
    char *end = NULL;

    if (words != NULL && strncmp(words, prefix, strlen(prefix)) == 0)
        user = getpwuid((uid_t)strtoul(words + strlen(prefix), &end, 10));
    if (user != NULL && *end == '\0')
        buffer_printf(text, "%s (%s)", user->pw_name, words);
    else
        print_add_value(text, who);
}

void people_show_event(const struct call *call, const json_t *part)
{
    const char *action = print_member(part, "action");
    const char *detail = print_member(part, "detail");
    struct buffer who = {0};

    (void)call;
    add_who(&who, json_object_get(part, "who"));
    print_line(stdout, "%s  %-21s  %-10s  %s", moment_stamp(part, "time").text,
               buffer_text(&who), action != NULL ? action : "-",
               detail != NULL ? detail : "");
    buffer_free(&who);
}
