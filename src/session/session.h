/*
 * A station as the network sees it: output not yet delivered, input that nobody has
 * read, a transcript, one attached peer and any number of watchers.
 */
#ifndef SESSION_SESSION_H
#define SESSION_SESSION_H

#include <sys/queue.h>

#include "config/config.h"
#include "discipline/discipline.h"
#include "session/journal.h"

enum {
    /* Bytes of output at which a peer is held back. */
    SESSION_PEER_LIMIT = 64 * 1024,
    /* Bytes of output beyond which a stored message is refused. */
    SESSION_OUTPUT_LIMIT = 4 * 1024 * 1024,
    /* Bytes of unread input at which the terminal is held back. */
    SESSION_INPUT_LIMIT = 1024 * 1024,
};

struct session;
struct station;

enum session_event {
    SESSION_ATTENTION, /* from the operator */
    SESSION_DISCARDED, /* an attention threw output away: drop what you hold too */
    SESSION_WAITING,   /* output cannot be delivered yet */
    SESSION_CHANGED,   /* the line or the station has come or gone */
    SESSION_DISPLACED, /* another peer has attached, and this one has left */
    SESSION_CLOSED,    /* the station has been removed, and this peer has left */
    SESSION_ROOM,      /* session_is_full has become false */
};

/*
 * A handler may be called from inside any session_ function. It may make its own peer
 * leave, but calls nothing else that changes a session: it sets a timer for that.
 */
struct peer_handler {
    /* Valid UTF-8, with \n for a line end. The attached peer gets only DIRECTION_IN,
     * unless the session has a host: then it is shown what a watcher is.
     * Output is shown once it has been delivered, and may hold control characters.
     * The attached peer gets keys and bytes as they came: see session_traffic. */
    void (*show)(void *context, enum direction direction, const char *text,
                 size_t length);
    /* `words` explain the event to a person; NULL if there is nothing to say. */
    void (*tell)(void *context, enum session_event event, const char *words);
    /* While the attached peer is busy, input stays in the session, unread. */
    bool (*is_busy)(void *context);
};

/* Its owner fills in the first three members. */
struct peer {
    const struct peer_handler *handler;
    void *context;
    const char *name;

    struct session *session; /* NULL once it has left */
    LIST_ENTRY(peer) link;
};

/* For clients. */

/* Displaces whoever is attached, and then shows the unread input. */
void session_attach(struct session *session, struct peer *peer);
void session_watch(struct session *session, struct peer *peer);
/* What the peer wrote is still delivered. Harmless if it has left already. */
void session_leave(struct peer *peer);
/* The attached peer, or NULL. */
const struct peer *session_attached(const struct session *session);

/* Whom the input goes to in place of that peer: a host, "menu" or NULL. */
const char *session_host(const struct session *session);

/* With TRAFFIC_BYTES, what the attached peer writes and is shown is any bytes. */
enum traffic session_traffic(const struct session *session);

/* Queues whole UTF-8 characters for the terminal, with \n for a line end. It takes
 * them all; the peer then stops reading for as long as the session is full. */
void session_write(struct session *session, enum origin origin, const char *text,
                   size_t length);
bool session_is_full(const struct session *session);
/* The attached peer is no longer busy. */
void session_resume(struct session *session);
/* Attention from the attached peer: stops the printer, and discards the output that
 * peers have queued. Returns how many characters that was. */
size_t session_interrupt(struct session *session);
/* Puts a break on the line at once, if its discipline can. */
void session_send_break(struct session *session);

/* For the operator. */

/* Queues a message that outlasts an attention. `stored` is called once, from the
 * loop; after a failure the message is not delivered. False if it is refused at once.
 */
bool session_send(struct session *session, const char *text, size_t length,
                  store_committed *stored, void *context, struct error *error);

/* Whoever waits for the reply to a form. Its owner fills in the first three members.
 * One of the two is called, once, unless it stops waiting first. */
struct asker {
    /* The lines are form_reply's. */
    void (*answered)(void *context, const char *lines, size_t length);
    void (*failed)(void *context, const char *cause);
    void *context;

    struct session *session; /* NULL once it no longer waits */
};

/* Queues a form's file, in place of any form that nobody waits for. `file` names it in
 * the error. */
bool session_ask(struct session *session, struct asker *asker, const char *file,
                 const char *text, size_t length, struct error *error);
/* The form stays, and its reply will be unread input. */
void session_stop_asking(struct asker *asker);
/* Takes the form back. Returns whether it had reached the screen. */
bool session_withdraw(struct asker *asker);

void session_enable(struct session *session, bool enabled);

struct session_status {
    const char *name;
    const char *owner;   /* its name in the store */
    const char *line;    /* the name of its line */
    const char *address; /* empty if it has none */
    const char *state;   /* up, silent or disabled; silent while its line is not up */
    const char *waiting; /* why its output cannot be delivered now, or NULL */
    const char *host;    /* see session_host */
    size_t queued;       /* characters of output */
    size_t unread;       /* characters of input */
    size_t clients;      /* attached and watching */
};

struct session_status session_status(const struct session *session);
const struct station_config *session_config(const struct session *session);

/* For the line. */

/* Reads what the store has for the station. The session is unbound: all it can do is
 * finish storing, be bound, or be freed. */
struct session *session_load(const char *name, struct journal *journal,
                             struct error *error);
/* `wake` asks the line to run its discipline soon. */
void session_bind(struct session *session, const struct line_config *line,
                  const struct station_config *config, void (*wake)(void *context),
                  void (*send_break)(void *context), void *context);
/* `next` is the line that it is about to be bound to. Its peers stay, unless that is
 * NULL or has another kind of traffic. */
void session_unbind(struct session *session, const struct line_config *next);
/* Its name in the store. */
const char *session_owner(const struct session *session);
/* Whether the store has all that it is to have. */
bool session_is_stored(const struct session *session);
void session_free(struct session *session);
struct station *session_station(struct session *session);
/* Before received bytes are traced or decoded: a host's echo goes off unannounced. */
void session_expect_input(struct session *session);
void session_set_line_up(struct session *session, bool up);
/* The line stays up, but is lent for this reason; NULL when it is back. */
void session_set_aside(struct session *session, const char *why);

#endif
