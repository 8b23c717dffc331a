/* One telnet user: at the prompt, at a station or on a host; and what it sees. */
#ifndef TELNET_CLIENT_H
#define TELNET_CLIENT_H

#include "io/listener.h"
#include "line/registry.h"
#include "telnet/connection.h"
#include "telnet/editor.h"
#include "telnet/screen.h"

enum client_state {
    CLIENT_AT_PROMPT,
    CLIENT_ATTACHED,
    CLIENT_WATCHING,
    CLIENT_CALLING,
    CLIENT_LOGGING_IN,
    CLIENT_LEAVING,
};

struct client {
    const struct registry *registry; /* NULL on a direct port */
    struct connection *connection;
    struct peer peer;
    struct timer *grace;     /* while the peer owes an acknowledgement */
    struct call *call;       /* while it is calling, or has a call on hold */
    struct sending *sending; /* while a message of its own is being stored */
    struct editor editor;
    struct screen screen;
    enum client_state state;
    struct network address;
    struct login *login; /* while it is logging in */
    char *user;          /* NULL unless it has logged in, */
    char *hash;          /* against this, */
    char *full_name;     /* and is USER@ADDRESS to others */
    bool discarding;     /* what it sends, and is to be told when that is over */
    bool is_confined;    /* to one station: it has no login, and no prompt to go to */
    char name[];
};

/* Takes over the socket. client_welcome follows, or on a direct port client_attach. */
struct client *client_new(const struct caller *caller,
                          const struct connection_handler *connection_handler,
                          const struct peer_handler *peer_handler, void *context);
void client_free(struct client *client);

bool client_is_direct(const struct client *client);
/* Calling a host, or attached to a station whose traffic is bytes. */
bool client_is_raw(const struct client *client);
bool client_echoes(const struct client *client);
/* Its keys must wait: for its password to be checked, or its message to be stored. */
bool client_is_busy(const struct client *client);
/* What follows "Ctrl-" in the name of its escape key, and what that key does. */
char client_escape_letter(const struct client *client);
const char *client_escape_effect(const struct client *client);

/* A line in brackets; on a direct port, or while it is raw, nothing. */
void client_notify(struct client *client, const char *format, ...) PRINTF_LIKE(2, 3);
void client_show_prompt(struct client *client);
/* Frees the reply. */
void client_show_reply(struct client *client, struct buffer *reply);
/* Brings the echo up to date, and sends all that has been shown. */
void client_flush(struct client *client);

/* Makes notices possible again, for a client that is about to leave its station. */
void client_leave_raw(struct client *client);
/* Every change of state: it leaves the session, puts a call on hold, and abandons the
 * line being typed. */
void client_enter(struct client *client, enum client_state state);
/* Back to the prompt, unasked: it is told why, and what it is sending is dropped. */
void client_force_to_prompt(struct client *client, const char *words);
/* Asks it to log in, if there are users; then shows what there is, and the prompt. */
void client_welcome(struct client *client, const struct registry *registry);
void client_attach(struct client *client, struct session *session);
void client_watch(struct client *client, struct session *session);
/* Goes back to the call on hold if that is to this host, and otherwise hangs it up. */
void client_call(struct client *client, const struct host_config *host);
/* These two need a call. Hanging up puts a client that was in it at the prompt. */
void client_resume_call(struct client *client);
void client_hang_up(struct client *client, const char *words);
/* Leaves a message for a station. The prompt follows once it is stored. */
void client_send(struct client *client, struct session *session, const char *text);

#endif
