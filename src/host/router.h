/* Shared by the files that make up the switchboard, and by nobody else. */
#ifndef HOST_ROUTER_H
#define HOST_ROUTER_H

#include "discipline/station.h"
#include "host/link.h"
#include "host/switchboard.h"
#include "io/backoff.h"
#include "io/loop.h"
#include "session/hosting.h"
#include "text/echo.h"
#include "text/password.h"
#include "text/plain.h"
#include "util/utf8.h"

struct switchboard {
    struct registry *registry;
    switchboard_menu *menu;
    LIST_HEAD(, router) routers;
    struct index owners; /* the same, by session_owner */
};

/* One connection to a host. Zeroed, there is none. */
struct host_call {
    const struct host_config *host;
    struct link *link;
    bool connected;
    bool used; /* the operator has typed since it connected */
    bool paused;
    bool has_painted; /* it has sent a 3270 a record */
    usec connected_at;

    struct plain plain;
    struct utf8_joiner joiner;
    struct echo echo;
    struct password_watch password;
    struct buffer withheld; /* output during a trial */
    size_t unprinted;       /* bytes that have not been paid for with a rest */
    bool secret_line;       /* the line that is being typed is secret */
    usec secret_since;

    /* Each is 0 unless it is awaited. */
    usec trial_ends;
    usec rest_ends;
    usec echo_due;
    usec look_again; /* at the host's echo */
};

/* What is known of a configured host that has been failing. */
struct redial {
    struct backoff backoff;
    usec at;
    usec trial; /* how long its next output is withheld, in case it dies again */
    bool told;
};

/* The escape line is looked for as input arrives, so a host that is stuck cannot keep
 * it waiting. */
struct escape {
    size_t matched;
    bool spoiled;  /* this line is something else */
    int64_t found; /* the input that ends it, or 0 */
    bool leaked;   /* it began in earlier input, which the host has had */
};

struct router {
    LIST_ENTRY(router) link;
    struct switchboard *board;
    struct line *line;
    struct session *session;
    struct station *station;
    struct profile profile;
    struct timer *timer; /* for when it is woken */
    struct timer *alarm; /* for its next deadline */

    struct host_call call;
    const struct host_config *called; /* in place of the configured one */
    struct redial redial;
    const struct dialogue *dialogue;
    void *dialogue_context;
    struct buffer typed; /* for the dialogue */
    struct escape escape;
    bool mid_line; /* on the paper */

    /* Places in the input, by id. */
    int64_t restored;  /* the last from before the restart */
    int64_t stale;     /* the last that was meant for a host that has gone */
    int64_t attention; /* the last before the attention, if `interrupted` */

    bool interrupted;
    bool dropped;
    bool present;
    usec given_up_at; /* while it is silent */
    usec hang_up_by;  /* while a dial-up line prints its last; NEVER once it has */
};

/* router.c */
void router_wake(struct router *router);
void router_print(struct router *router, const char *text, size_t length);
void router_forget_call(struct router *router);
/* Its host has ended, having answered. */
void router_note_logout(struct router *router);

void router_open(struct switchboard *board, struct line *line, struct session *session);
/* Hangs up and frees it. What the session has stored about its host stays. */
void router_close(struct router *router);
/* Tells the session and the line where input now goes. */
void router_publish(struct router *router);

/* dial.c */
void dial_host(struct router *router, const struct host_config *host);
void dial_hang_up(struct router *router);

/* relay.c */
void relay_output(struct router *router, const uint8_t *bytes, size_t length);
void relay_input(struct router *router, const struct message *message);
void relay_attention(struct router *router);
/* Brings the station's `secret` up to date. */
void relay_look_at_echo(struct router *router);
/* Returns whether input that has just arrived is secret. */
bool relay_hear(struct router *router, bool ends_line);
/* Prints what was held in case it was echo, and what a trial has withheld. */
void relay_flush(struct router *router);
/* Does what is due, and returns when to do so again; 0 if never. */
usec relay_advance(struct router *router, usec now);

/* records.c */
bool records_are_spoken(const struct router *router);
void records_output(struct router *router, const uint8_t *record, size_t length);
void records_input(struct router *router, const struct message *message);
/* Presses Clear, which is how a 3270's operator asks for the screen again. */
void records_ask_repaint(struct router *router);
/* Whether Enter was pressed with a field that holds `word` and nothing else. */
bool records_hold_word(const char *text, size_t length, const char *word);

/* route.c */
bool route_hear(void *context, enum origin origin, const char *text, size_t length);
void route_input(struct router *router);

/* The earlier of two moments, where 0 is none. */
static inline usec router_sooner(usec a, usec b)
{
    return a == 0 || b == 0 ? a + b : usec_earlier(a, b);
}

#endif
