/* fepctl status: a table of lines, one of stations, and what is amiss in words. */
#include "fepctl/command.h"
#include "fepctl/print.h"
#include "fepctl/table.h"

static const struct column line_columns[] = {
    {"LINE", "name", false},     {"TERMINAL", "terminal", false},
    {"STATE", "state", false},   {"IN", "bytes_in", true},
    {"OUT", "bytes_out", true},  {"ERRORS", "errors", true},
    {"DEVICE", "device", false},
};

static const struct column station_columns[] = {
    {"STATION", "name", false},      {"LINE", "line", false},
    {"ADDRESS", "address", false},   {"STATE", "state", false},
    {"QUEUED", "queued", true},      {"UNREAD", "unread", true},
    {"CLIENTS", "clients", true},    {"HOST", "host", false},
    {"ATTACHED", "attached", false},
};

static const struct column group_columns[] = {
    {"GROUP", "name", false},      {"LINE", "line", false},
    {"ADDRESS", "address", false}, {"STATE", "state", false},
    {"QUEUED", "queued", true},
};

/* The stations, or the groups, of every line, each with the name of its line. */
static json_t *gather(const json_t *lines, const char *key)
{
    json_t *all = json_array();

    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        const json_t *members = json_object_get(line, key);

        for (size_t j = 0; j < json_array_size(members); j++) {
            json_t *member = json_copy(json_array_get(members, j));

            json_object_set(member, "line", json_object_get(line, "name"));
            json_array_append_new(all, member);
        }
    }
    return all;
}

static void begin_note(struct buffer *notes, const char *kind, const json_t *subject)
{
    buffer_printf(notes, "\n%s ", kind);
    print_add_value(notes, json_object_get(subject, "name"));
}

static void note_reason(struct buffer *notes, const char *kind, const json_t *subject,
                        const char *lead, const char *key)
{
    if (print_member(subject, key) == NULL)
        return;
    begin_note(notes, kind, subject);
    buffer_printf(notes, " %s: ", lead);
    print_add_value(notes, json_object_get(subject, key));
}

static void note_faults(struct buffer *notes, const json_t *line)
{
    const char *separator = " has had errors: ";
    const char *kind;
    const json_t *count;

    if (print_count(line, "errors") == 0)
        return;
    begin_note(notes, "Line", line);
    json_object_foreach(json_object_get(line, "faults"), kind, count)
    {
        if (json_integer_value(count) == 0)
            continue;
        buffer_printf(notes, "%s%s ", separator, kind);
        print_add_value(notes, count);
        separator = ", ";
    }
}

static void note_polls(struct buffer *notes, const json_t *line)
{
    const json_t *cycle = json_object_get(line, "poll_cycle");
    const long long polls = print_count(line, "polls");

    if (polls == 0)
        return;
    begin_note(notes, "Line", line);
    buffer_printf(notes, " has sent %lld poll%s", polls, polls == 1 ? "" : "s");
    if (json_is_number(cycle))
        buffer_printf(notes, "; a round takes %.0f ms",
                      json_number_value(cycle) * 1000);
}

static void note_facts(struct buffer *notes, const json_t *line)
{
    const char *separator = ": ";
    json_t *facts = json_object_get(line, "facts");
    const char *key;
    const json_t *value;

    if (json_object_size(facts) > 0)
        begin_note(notes, "Line", line);
    json_object_foreach(facts, key, value)
    {
        buffer_add_text(notes, separator);
        for (const char *letter = key; *letter != '\0'; letter++)
            buffer_add_byte(notes, *letter == '_' ? ' ' : (uint8_t)*letter);
        buffer_add_byte(notes, ' ');
        print_add_value(notes, value);
        separator = ", ";
    }
}

static void print_notes(const json_t *lines, const json_t *stations)
{
    struct buffer notes = {0};

    for (size_t i = 0; i < json_array_size(lines); i++) {
        note_reason(&notes, "Line", json_array_get(lines, i), "is down", "reason");
        note_faults(&notes, json_array_get(lines, i));
        note_polls(&notes, json_array_get(lines, i));
        note_facts(&notes, json_array_get(lines, i));
    }
    for (size_t i = 0; i < json_array_size(stations); i++) {
        const json_t *station = json_array_get(stations, i);

        if (print_count(station, "queued") > 0)
            note_reason(&notes, "Output for", station, "is waiting", "waiting");
        note_reason(&notes, "Input from", station, "is waiting", "input_waiting");
    }
    if (notes.length > 0)
        puts(buffer_text(&notes));
    buffer_free(&notes);
}

static void show_result(const struct args *args, const json_t *result)
{
    const char *failure = print_member(result, "store_failure");
    const json_t *lines = json_object_get(result, "lines");
    json_t *stations = gather(lines, "stations");
    json_t *groups = gather(lines, "groups");

    (void)args;
    table_print(line_columns, COUNT(line_columns), lines);
    putchar('\n');
    table_print(station_columns, COUNT(station_columns), stations);
    if (json_array_size(groups) > 0) {
        putchar('\n');
        table_print(group_columns, COUNT(group_columns), groups);
    }
    json_array_extend(stations, groups);
    print_notes(lines, stations);
    if (failure != NULL) {
        putchar('\n');
        print_line(stdout, "Nothing can be stored or acknowledged: %s", failure);
    }
    json_decref(stations);
    json_decref(groups);
}

const struct command status_command = {
    .name = "status",
    .synopsis = "[LINE]",
    .summary = "show lines and stations",
    .most_words = 1,
    .subject = "line",
    .show_result = show_result,
};
