#include "config/assignment.h"

#include <strings.h>

#include "config/hosts.h"
#include "util/alloc.h"

/* Every code has these, five-bit and APL included, and no program wants them. */
#define DEFAULT_ESCAPE "..fep"

static struct host_config *find_host(struct reader *reader, struct entry *entry)
{
    const struct sections *hosts = &reader->sections[SECTION_HOST];
    struct section **place = index_find(&hosts->by_name, entry->value);
    struct nearest nearest = {.word = entry->value};

    if (place != NULL)
        return reader->config->hosts[place - hosts->all];
    nearest_offer(&nearest, HOSTS_MENU);
    if (mistakes_would_show(&reader->mistakes, entry->line))
        for (size_t i = 0; i < hosts->count; i++)
            nearest_offer(&nearest, hosts->all[i]->name);
    reader_reject(reader, entry, "there is no [host %s]; did you mean \"%s\"?",
                  entry->value, nearest.best);
    return NULL;
}

static void assign_host(struct reader *reader, struct entry *entry,
                        const struct profile *profile, struct station_config *station)
{
    struct host_config *host = find_host(reader, entry);

    if (host == NULL)
        return;
    if (host->kind == HOST_TN3270 && !profile->has_records) {
        reader_reject(reader, entry,
                      "[host %s] has \"tn3270\", and so needs terminal = 3270",
                      host->name);
        return;
    }
    if (host->kind == HOST_PTY && host->owner != NULL) {
        reader_reject(reader, entry,
                      "[host %s] is a pty, which serves one station, and \"%s\" has it",
                      host->name, host->owner);
        return;
    }
    if (host->kind == HOST_PTY)
        host->owner = xstrdup(station->name);
    station->host = host;
}

static struct entry *inherit(const struct section *own, const struct section *line,
                             const char *key)
{
    struct entry *entry = document_find(own, key);

    if (entry == NULL)
        entry = document_find(line, key);
    return entry != NULL && entry->value != NULL ? entry : NULL;
}

void assignment_read(struct reader *reader, const struct section *own,
                     const struct section *line, const struct line_settings *settings,
                     struct station_config *station)
{
    struct entry *host = inherit(own, line, "host");
    struct entry *escape = inherit(own, line, "escape");
    const struct profile profile = config_profile(settings, &station->settings);
    const bool is_binary = profile.traffic == TRAFFIC_BYTES;

    station->menu = host != NULL && strcasecmp(host->value, HOSTS_MENU) == 0;
    if (station->menu && is_binary)
        reader_reject(reader, host, "a binary line cannot have the menu");
    else if (host != NULL && !station->menu)
        assign_host(reader, host, &profile, station);

    if (escape != NULL && strcasecmp(escape->value, "none") == 0)
        return;
    if (escape != NULL && is_binary)
        reader_reject(reader, escape, "a binary line has no escape");
    else if (escape != NULL && escape->value[0] == '\0')
        reader_reject(reader, escape, "escape is a line to type, or \"none\"");
    else if (host != NULL && !is_binary)
        station->escape = xstrdup(escape != NULL ? escape->value : DEFAULT_ESCAPE);
    else if (escape != NULL && escape == document_find(own, "escape") &&
             document_find(own, "host") == NULL && document_find(line, "host") == NULL)
        reader_reject(reader, escape, "escape does nothing without a host");
}
