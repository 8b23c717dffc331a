/* Where a client is: at the prompt, at a station or on a host; and what it sees. */
#ifndef TELNET_SEAT_H
#define TELNET_SEAT_H

#include "line/registry.h"
#include "telnet/connection.h"
#include "telnet/editor.h"
#include "telnet/screen.h"

enum seat_state {
    SEAT_AT_PROMPT,
    SEAT_ATTACHED,
    SEAT_WATCHING,
    SEAT_CALLING,
    SEAT_LOGGING_IN,
    SEAT_LEAVING,
};

struct seat {
    LIST_ENTRY(seat) link;
    const struct registry *registry; /* NULL on a direct port */
    struct connection *connection;
    struct peer peer;
    struct call *call; /* while it is calling */
    struct editor editor;
    struct screen screen;
    enum seat_state state;
    int64_t id;
    usec since; /* wall time */
    struct network address;
    struct login *login;       /* while it is logging in */
    char *user;                /* NULL unless it has logged in, */
    char *hash;                /* against this, */
    char *title;               /* and is USER@ADDRESS to others */
    bool has_hung_up;          /* with keys that wait for its login */
    bool overlong;             /* the command being typed */
    bool kept_session_waiting; /* it was busy when last asked */
    bool interrupting;         /* so the session's news of a discard is its own doing */
    bool discarding;           /* and is to be told when that is over */
    bool after_cr;             /* in what the operator types */
    bool skips_enter; /* the one that carries a control key from a line-mode client */
    char name[];
};

bool seat_is_direct(const struct seat *seat);
/* Calling a host, or attached to a station whose traffic is bytes. */
bool seat_is_raw(const struct seat *seat);
bool seat_echoes(const struct seat *seat);

/* A line in brackets; on a direct port, or while it is raw, nothing. */
void seat_notify(struct seat *seat, const char *format, ...) PRINTF_LIKE(2, 3);
void seat_show_prompt(struct seat *seat);
/* Frees the reply. */
void seat_show_reply(struct seat *seat, struct buffer *reply);
/* Brings the echo up to date, and sends all that has been shown. */
void seat_flush(struct seat *seat);

/* Makes notices possible again, for a client that is about to leave its station. */
void seat_leave_raw(struct seat *seat);
/* Every change of state: it leaves the session, and abandons the line being typed. */
void seat_enter(struct seat *seat, enum seat_state state);
/* Back to the prompt, unasked: it is told why, and what it is sending is dropped. */
void seat_turn_out(struct seat *seat, const char *words);
void seat_identify(struct seat *seat, const struct user_config *user);
/* Shows what there is, and the prompt. */
void seat_greet(struct seat *seat);
void seat_attach(struct seat *seat, struct session *session);
void seat_watch(struct seat *seat, struct session *session);

#endif
