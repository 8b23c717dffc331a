/* Asks a client for its name and password, before it is shown anything else. */
#ifndef TELNET_LOGIN_H
#define TELNET_LOGIN_H

#include "line/registry.h"
#include "telnet/connection.h"
#include "telnet/screen.h"

struct login;

/* All of it must outlive the login. */
struct login_parts {
    const struct registry *registry;
    struct connection *connection;
    struct screen *screen;
    const char *name; /* the client's */
    struct network address;
    /* `user` is NULL if the client has been refused. This must free the login. */
    void (*ended)(void *context, const struct user_config *user);
    void *context;
};

struct login *login_new(const struct login_parts *parts);
void login_free(struct login *login);

void login_take_line(struct login *login, const char *line);
void login_show_prompt(const struct login *login);

/* Both are false for NULL. While it is busy, keys must wait. */
bool login_is_busy(const struct login *login);
bool login_hides_keys(const struct login *login);

#endif
