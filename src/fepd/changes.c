#include "fepd/changes.h"

#include "admin/reply.h"
#include "config/compare.h"
#include "config/lookup.h"
#include "io/log.h"
#include "util/alloc.h"

static json_t *add_kind(json_t *changes, const char *key)
{
    json_t *kind =
        xcheck(json_pack("{s[]s[]s[]s[]}", "added", "changed", "removed", "kept"));

    json_object_set_new(changes, key, kind);
    return kind;
}

static void note(json_t *kind, const char *fate, const char *name)
{
    json_array_append_new(json_object_get(kind, fate), reply_string(name));
}

static const char *fate_of(const void *before, bool same)
{
    if (before == NULL)
        return "added";
    return same ? "kept" : "changed";
}

static void list_lines(json_t *kind, const struct config *old,
                       const struct config *fresh)
{
    for (size_t i = 0; i < fresh->line_count; i++) {
        const struct line_config *line = fresh->lines[i];
        const struct line_config *before = config_line(old, line->name);

        note(kind, fate_of(before, before == line), line->name);
    }
    for (size_t i = 0; i < old->line_count; i++)
        if (config_line(fresh, old->lines[i]->name) == NULL)
            note(kind, "removed", old->lines[i]->name);
}

static void list_stations(json_t *kind, const struct config *old,
                          const struct config *fresh)
{
    for (size_t i = 0; i < fresh->line_count; i++) {
        const struct line_config *line = fresh->lines[i];

        for (size_t j = 0; j < line->station_count + line->group_count; j++) {
            const char *name = line->stations[j].name;
            const struct line_config *before = config_line_of(old, name);
            const bool same = before != NULL && config_same_station(before, line, name);

            if (line->stations[j].settings.role != ROLE_WHOLE_LINE)
                note(kind, fate_of(before, same), name);
        }
    }
    for (size_t i = 0; i < old->line_count; i++) {
        const struct line_config *line = old->lines[i];

        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            if (line->stations[j].settings.role != ROLE_WHOLE_LINE &&
                config_line_of(fresh, line->stations[j].name) == NULL)
                note(kind, "removed", line->stations[j].name);
    }
}

static void list_hosts(json_t *kind, const struct config *old,
                       const struct config *fresh)
{
    for (size_t i = 0; i < fresh->host_count; i++) {
        const struct host_config *host = fresh->hosts[i];
        const struct host_config *before = config_host(old, host->name);

        note(kind, fate_of(before, before == host), host->name);
    }
    for (size_t i = 0; i < old->host_count; i++)
        if (config_host(fresh, old->hosts[i]->name) == NULL)
            note(kind, "removed", old->hosts[i]->name);
}

json_t *changes_list(const struct config *old, const struct config *fresh)
{
    json_t *changes = xcheck(json_object());

    list_lines(add_kind(changes, "lines"), old, fresh);
    list_stations(add_kind(changes, "stations"), old, fresh);
    list_hosts(add_kind(changes, "hosts"), old, fresh);
    return changes;
}

static void log_kind(const char *word, json_t *kind)
{
    static const char *const fates[] = {"added", "changed", "removed"};

    for (size_t i = 0; i < COUNT(fates); i++) {
        const json_t *names = json_object_get(kind, fates[i]);

        for (size_t j = 0; j < json_array_size(names); j++)
            log_info("%s %s is %s", word, json_string_value(json_array_get(names, j)),
                     fates[i]);
    }
}

void changes_log(json_t *changes)
{
    log_kind("line", json_object_get(changes, "lines"));
    log_kind("station", json_object_get(changes, "stations"));
    log_kind("host", json_object_get(changes, "hosts"));
}
