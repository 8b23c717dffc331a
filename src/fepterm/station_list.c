#include "fepterm/station_list.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

enum {
    TAPE_LIMIT = 1 << 20 /* frames: eight reels */
};

struct assignment {
    const char *address; /* NULL for every station */
    struct setting_value setting;
};

void station_list_add_addresses(struct station_list *stations, const char *list)
{
    buffer_printf(&stations->addresses, "%s,", list);
}

bool station_list_assign(struct station_list *stations, char *text, struct error *error)
{
    char *equals = strchr(text, '=');

    if (equals == NULL)
        return error_set(error, "-o takes KEY=VALUE, not \"%s\"", text);
    *equals = '\0';

    struct assignment assignment = {.setting = {text, equals + 1}};
    char *colon = strrchr(text, ':');

    if (colon != NULL) {
        *colon = '\0';
        assignment.address = text;
        assignment.setting.key = colon + 1;
    }
    stations->assignments =
        xrealloc(stations->assignments, stations->count + 1, sizeof assignment);
    stations->assignments[stations->count++] = assignment;
    return true;
}

static bool load_tape(struct sim *sim, struct error *error)
{
    FILE *file = fopen(sim->reader, "rbe");

    if (file == NULL)
        return error_set(error, "reader: %s: %s", sim->reader, strerror(errno));
    for (int frame; sim->tape.length <= TAPE_LIMIT && (frame = getc(file)) != EOF;)
        buffer_add_byte(&sim->tape, (uint8_t)frame);

    const int failure = ferror(file) ? errno : 0;

    fclose(file);
    if (failure != 0)
        return error_set(error, "reader: %s: %s", sim->reader, strerror(failure));
    return sim->tape.length <= TAPE_LIMIT ||
           error_set(error, "reader: %s is longer than %d bytes", sim->reader,
                     TAPE_LIMIT);
}

static bool add_station(struct sim_line *line, const struct station_list *stations,
                        const char *address, struct error *error)
{
    struct setting_value *settings = xcalloc(stations->count + 1, sizeof *settings);
    size_t count = 0;

    for (size_t i = 0; i < stations->count; i++) {
        const struct assignment *assignment = &stations->assignments[i];

        if (assignment->address == NULL ||
            sim_same_address(stations->type, assignment->address, address))
            settings[count++] = assignment->setting;
    }

    struct sim *sim = sim_line_add(line, address, settings, error);

    free(settings);
    return sim != NULL && (sim->reader == NULL || load_tape(sim, error));
}

/* Reads a range such as 0:8-0:31, in which a number follows the same prefix twice. */
static bool is_numbered_range(const char *text, int *prefix, long *first, long *last)
{
    const size_t length = strcspn(text, ":") + 1;
    char *end;

    if (length > strlen(text) || !isdigit((unsigned char)text[length]))
        return false;
    *prefix = (int)length;
    *first = strtol(text + length, &end, 10);
    if (*end != '-' || strncmp(end + 1, text, length) != 0 ||
        !isdigit((unsigned char)end[1 + length]))
        return false;
    *last = strtol(end + 1 + length, &end, 10);
    return *end == '\0' && *first <= *last && *last < LONG_MAX;
}

/* One address, or a range such as 1A-1F in which the last character counts up. */
static bool add_range(struct sim_line *line, const struct station_list *stations,
                      char *text, struct error *error)
{
    const size_t length = strlen(text) / 2;

    if (length == 0 || strlen(text) % 2 == 0 || text[length] != '-')
        return add_station(line, stations, text, error);

    const int last = (unsigned char)text[2 * length];
    const int first = (unsigned char)text[length - 1];

    if (strncmp(text, text + length + 1, length - 1) != 0 || first > last)
        return error_set(error,
                         "in a range only the last character changes, "
                         "and it rises, as in 1A-1F; not \"%s\"",
                         text);
    text[length] = '\0';
    for (int next = first; next <= last; next++) {
        text[length - 1] = (char)next;
        if (!add_station(line, stations, text, error))
            return false;
    }
    return true;
}

static bool add_stations(struct sim_line *line, const struct station_list *stations,
                         char *text, struct error *error)
{
    int prefix;
    long next, last;
    bool good = true;

    if (!is_numbered_range(text, &prefix, &next, &last))
        return add_range(line, stations, text, error);
    for (; good && next <= last; next++) {
        char *address = xasprintf("%.*s%ld", prefix, text, next);

        good = add_station(line, stations, address, error);
        free(address);
    }
    return good;
}

bool station_list_fill(struct station_list *stations, struct sim_line *line,
                       struct error *error)
{
    do {
        const char *list = buffer_text(&stations->addresses);
        const size_t length = strcspn(list, ",");
        char *address = xmemdup(list, length);
        const bool added = add_stations(line, stations, address, error);

        free(address);
        if (!added)
            return false;
        buffer_consume(&stations->addresses,
                       LESSER(length + 1, stations->addresses.length));
    } while (stations->addresses.length > 0);

    for (size_t i = 0; i < stations->count; i++) {
        const char *address = stations->assignments[i].address;

        if (address != NULL && sim_line_find(line, address) == NULL)
            return error_set(error, "-o names station \"%s\", and --address does not",
                             address);
    }
    return true;
}

void station_list_free(struct station_list *stations)
{
    buffer_free(&stations->addresses);
    free(stations->assignments);
}
