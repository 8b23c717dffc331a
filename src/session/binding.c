/* A session's life, which may span several configurations. */
#include <stdlib.h>

#include "config/compare.h"
#include "session/private.h"
#include "util/alloc.h"

struct session *session_load(const char *name, struct journal *journal,
                             struct error *error)
{
    struct session *session = xcheck(malloc(sizeof *session));

    *session = (struct session){
        .owner = journal_owner("station", name),
        .station = {.observer = &session_observer, .context = session},
        .journal = journal,
    };
    if (!keeping_load(session, error)) {
        session_free(session);
        return NULL;
    }
    session->station.cut_short = session->station.output.head != NULL;
    session->station.input_full = queue_reaches(&session->unread, SESSION_INPUT_LIMIT);
    session->was_full = session_is_full(session);
    session->told_state = session_state(session);
    return session;
}

static enum traffic traffic_of(const struct line_config *line)
{
    const struct discipline *discipline = line->settings.discipline;

    return discipline->traffic != NULL ? discipline->traffic(&line->settings)
                                       : TRAFFIC_LINES;
}

void session_bind(struct session *session, const struct line_config *line,
                  const struct station_config *config, void (*wake)(void *context),
                  void (*send_break)(void *context), void *context)
{
    session->line = line;
    session->config = config;
    session->wake = wake;
    session->send_break = send_break;
    session->wake_context = context;
    session->station.settings = &config->settings;
    session->traffic = traffic_of(line);
    session->is_bridge = session->traffic == TRAFFIC_BYTES && !config->transcript;
    if (session->fields == NULL)
        records_open(session);
}

void session_unbind(struct session *session, const struct line_config *next)
{
    if (next == NULL)
        peers_dismiss(session, "has been removed");
    else if (traffic_of(next) != session->traffic)
        peers_dismiss(session, "has become another kind of terminal");

    if (next == NULL ||
        !config_same_terminal(session->line, next, session->config->name)) {
        forms_fail(session, next == NULL ? "the station has been removed"
                                         : "the station has been changed");
        session_drop_records(session);
        free(session->fields);
        session->fields = NULL;
    }
    session->wake = session->send_break = NULL; /* the line may be freed first */
    session->line = NULL;
    session->config = NULL;
    session->station.settings = NULL;
}

const char *session_owner(const struct session *session)
{
    return session->owner;
}

bool session_is_stored(const struct session *session)
{
    return !session->entry.changed && !session->entry.writing;
}

void session_free(struct session *session)
{
    forms_fail(session, "the station has been closed");
    journal_forget(&session->entry);
    recorder_free(&session->recorder);
    queue_free(&session->station.output);
    queue_free(&session->unread);
    buffer_free(&session->typing.withheld);
    free(session->fields);
    free(session->owner);
    free(session);
}
