/* A session as the switchboard sees it. While it is hosted, input waits for the host,
 * and the attached peer is shown what a watcher is. */
#ifndef SESSION_HOSTING_H
#define SESSION_HOSTING_H

#include "session/session.h"

/* These are called from inside the discipline and the session, so they change neither,
 * except by session_set_host. */
struct hosting_handler {
    /* Bytes have come that may be this station's, and may be secret. */
    void (*arriving)(void *context);
    /* Input is about to be queued: a block, or no more than one line. Returns whether
     * it is secret, and so for the host alone. */
    bool (*hear)(void *context, enum origin origin, const char *text, size_t length);
    /* The host's queued output has been discarded. */
    void (*attention)(void *context);
    /* The line has gone down, or the station is disabled or switched off. */
    void (*dropped)(void *context);
    /* There may be input, room or a new state. */
    void (*stir)(void *context);
};

void session_set_hosting(struct session *session, const struct hosting_handler *handler,
                         void *context);
/* `name` is for status, and must last; NULL gives the input back to clients. What they
 * have left unread stays theirs, unless the station is configured to have a host. */
void session_set_host(struct session *session, const char *name);
bool session_is_up(const struct session *session);

/* The host's next input, or NULL; and its removal. */
const struct message *session_next_input(const struct session *session);
void session_finish_input(struct session *session, const struct message *message);
/* Messages that come later have a greater id. */
int64_t session_last_input(const struct session *session);
void session_drop_host_output(struct session *session);
/* A 3270's undelivered records, which were for an earlier connection. */
void session_drop_records(struct session *session);

/* A number that outlasts a restart; 0 until it is set. */
int64_t session_called(const struct session *session);
void session_set_called(struct session *session, int64_t called);

#endif
