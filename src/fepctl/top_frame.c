#include "fepctl/top_frame.h"

#include <string.h>
#include <time.h>

#include "fepctl/print.h"
#include "fepctl/table.h"
#include "util/utf8.h"

static const struct column line_columns[] = {
    {"LINE", "name", false},      {"STATE", "state", false},
    {"LIVE", "live", true},       {"CYCLE", "cycle", true},
    {"POLLS/S", "polls", true},   {"IN/S", "bytes_in", true},
    {"OUT/S", "bytes_out", true}, {"QUEUED", "queued", true},
    {"ERRORS", "errors", true},   {"NOTE", "reason", false},
};

static const struct column station_columns[] = {
    {"STATION", "name", false}, {"LINE", "line", false},
    {"STATE", "state", false},  {"QUEUED", "queued", true},
    {"UNREAD", "unread", true}, {"CLIENTS", "clients", true},
    {"HOST", "host", false},    {"NOTE", "waiting", false},
};

static const char *const counters[] = {"polls", "bytes_in", "bytes_out"};

static bool is_up(const json_t *subject)
{
    const char *state = print_member(subject, "state");

    return state != NULL && strcmp(state, "up") == 0;
}

/* A counter that has gone back belongs to a new daemon, and gives no rate. */
static json_t *measure_rates(const json_t *line, const json_t *before, usec elapsed)
{
    json_t *rates = json_object();

    if (elapsed <= 0 ||
        !json_equal(json_object_get(line, "name"), json_object_get(before, "name")))
        return rates;
    for (size_t i = 0; i < COUNT(counters); i++) {
        const long long gain =
            print_count(line, counters[i]) - print_count(before, counters[i]);

        if (gain >= 0)
            json_object_set_new(rates, counters[i],
                                json_real((double)gain * SECOND / (double)elapsed));
    }
    return rates;
}

static json_t *spell_rate(const json_t *rate)
{
    const double value = json_number_value(rate);

    return rate != NULL ? json_sprintf("%.*f", value > 0 && value < 10, value) : NULL;
}

static json_t *spell_cycle(const json_t *cycle)
{
    const double seconds = json_number_value(cycle);

    if (!json_is_number(cycle))
        return json_null();
    return seconds < 1 ? json_sprintf("%.0fms", seconds * 1000)
                       : json_sprintf("%.1fs", seconds);
}

/* Returns how many characters they have queued. */
static long long add_stations(json_t *rows, const json_t *line, const char *key)
{
    const json_t *stations = json_object_get(line, key);
    long long queued = 0;

    for (size_t i = 0; i < json_array_size(stations); i++) {
        json_t *row = json_copy(json_array_get(stations, i));

        json_object_set(row, "line", json_object_get(line, "name"));
        if (print_count(row, "queued") == 0)
            json_object_del(row, "waiting");
        queued += print_count(row, "queued");
        json_array_append_new(rows, row);
    }
    return queued;
}

static json_t *count_live(const json_t *members)
{
    size_t live = 0;

    for (size_t i = 0; i < json_array_size(members); i++)
        live += is_up(json_array_get(members, i));
    return json_sprintf("%zu/%zu", live, json_array_size(members));
}

static json_t *line_row(json_t *line, json_t *station_rows)
{
    const json_t *rates = json_object_get(line, "rates");
    json_t *row = json_copy(line);
    long long queued = add_stations(station_rows, line, "stations");

    queued += add_stations(station_rows, line, "groups");
    json_object_set_new(row, "queued", json_integer(queued));
    json_object_set_new(row, "live", count_live(json_object_get(line, "stations")));
    json_object_set_new(row, "cycle", spell_cycle(json_object_get(line, "poll_cycle")));
    for (size_t i = 0; i < COUNT(counters); i++) {
        json_object_del(row, counters[i]);
        json_object_set_new(row, counters[i],
                            spell_rate(json_object_get(rates, counters[i])));
    }
    return row;
}

static void begin(struct buffer *text)
{
    const time_t now = time(NULL);
    struct tm local;
    char clock[16] = "";

    if (localtime_r(&now, &local) != NULL)
        strftime(clock, sizeof clock, "%T", &local);
    buffer_clear(text);
    buffer_printf(text, "fepd  %s  ", clock);
}

static void add_summary(struct buffer *text, const json_t *status)
{
    json_t *live = count_live(json_object_get(status, "lines"));

    begin(text);
    buffer_printf(text, "lines up: %s  store: ", json_string_value(live));
    if (print_member(status, "store_failure") != NULL) {
        buffer_add_text(text, "FAILING: ");
        print_add_value(text, json_object_get(status, "store_failure"));
    } else {
        buffer_add_text(text, "ok");
    }
    buffer_add_text(text, "\n\n");
    json_decref(live);
}

void top_frame_show(struct top_frame *frame, json_t *status, usec now)
{
    const json_t *lines = json_object_get(status, "lines");
    const json_t *earlier = json_object_get(frame->status, "lines");
    json_t *line_rows = json_array();
    json_t *station_rows = json_array();

    for (size_t i = 0; i < json_array_size(lines); i++) {
        json_t *line = json_array_get(lines, i);

        json_object_set_new(
            line, "rates",
            measure_rates(line, json_array_get(earlier, i), now - frame->taken_at));
        json_array_append_new(line_rows, line_row(line, station_rows));
    }
    add_summary(&frame->text, status);
    table_add(&frame->text, line_columns, COUNT(line_columns), line_rows);
    buffer_add_byte(&frame->text, '\n');
    table_add(&frame->text, station_columns, COUNT(station_columns), station_rows);
    json_decref(line_rows);
    json_decref(station_rows);
    json_decref(frame->status);
    frame->status = status;
    frame->taken_at = now;
}

void top_frame_fail(struct top_frame *frame, const char *cause)
{
    json_decref(frame->status);
    frame->status = NULL;
    begin(&frame->text);
    buffer_add_text(&frame->text, "no answer; still trying\n\n");
    utf8_add_escaped(&frame->text, cause, strlen(cause));
    buffer_add_byte(&frame->text, '\n');
}

void top_frame_free(struct top_frame *frame)
{
    json_decref(frame->status);
    buffer_free(&frame->text);
}
