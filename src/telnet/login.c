#include "telnet/login.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "access/access.h"
#include "access/verifier.h"
#include "io/log.h"
#include "io/loop.h"
#include "util/alloc.h"

enum {
    MOST_FAILURES = 3
};

struct login {
    struct login_parts parts;
    enum {
        LOGIN_NAME,
        LOGIN_PASSWORD,
        LOGIN_CHECKING,
        LOGIN_PAUSING,
    } step;
    char *name;
    char *hash; /* that the password is checked against */
    struct attempt *attempt;
    int failures;
    struct timer *deadline;
    struct timer *pause;
};

static void show(const struct login *login, const char *text)
{
    screen_text(login->parts.screen, text, strlen(text));
}

void login_show_prompt(const struct login *login)
{
    screen_fresh_line(login->parts.screen);
    if (!login_is_busy(login))
        show(login, login->step == LOGIN_NAME ? "login: " : "Password: ");
}

static void give_up(const struct login *login, const char *reason)
{
    access_refuse(login->parts.name, reason);
    screen_notice(login->parts.screen, reason);
    login->parts.ended(login->parts.context, NULL);
}

static void on_deadline(void *context)
{
    give_up(context, "the time to log in is over");
}

static void on_pause_over(void *context)
{
    struct login *login = context;

    show(login, "Login incorrect\n");
    if (++login->failures == MOST_FAILURES) {
        give_up(login, "too many failed logins");
        return;
    }
    login->step = LOGIN_NAME;
    login_show_prompt(login);
    connection_wake(login->parts.connection);
}

static void on_checked(void *context, bool correct, usec again)
{
    struct login *login = context;
    const struct user_config *user =
        access_user(login->parts.registry->config, login->name);

    login->attempt = NULL;
    /* A reload may have come between. */
    if (correct && user != NULL && strcmp(user->password, login->hash) == 0) {
        login->parts.ended(login->parts.context, user);
        return;
    }
    /* A name that is nobody's may be a password, typed too soon. */
    const char *name = user != NULL ? user->name : "an unknown user";
    log_warning("client %s: failed to log in as %s", login->parts.name, name);
    access_record(login->parts.name, "login-failed", name);
    login->step = LOGIN_PAUSING;
    timer_at(login->pause, again);
}

/* An unknown name always costs what one of the real ones does. */
static const struct user_config *decoy(const struct config *config, const char *name)
{
    size_t sum = 0;

    for (; *name != '\0'; name++)
        sum += (size_t)tolower((unsigned char)*name);
    return &config->users[sum % config->user_count];
}

static void take_password(struct login *login, const char *password)
{
    const struct config *config = login->parts.registry->config;
    const struct user_config *user = access_user(config, login->name);

    if (config->user_count == 0) {
        give_up(login, "there are no users any more");
        return;
    }
    free(login->hash);
    login->hash = xstrdup((user != NULL ? user : decoy(config, login->name))->password);
    login->step = LOGIN_CHECKING;
    login->attempt = verifier_submit(
        &(struct credentials){login->parts.address, password, login->hash, user == NULL,
                              config->limits.login_delay},
        on_checked, login);
    if (login->attempt == NULL)
        give_up(login, "too many logins are waiting; try again later");
}

static void take_name(struct login *login, const char *line)
{
    struct connection *connection = login->parts.connection;
    const char *name = line + strspn(line, " \t");

    if (*name == '\0')
        return;
    free(login->name);
    login->name = xmemdup(name, strcspn(name, " \t"));
    login->step = LOGIN_PASSWORD;
    if (!connection_echoes(connection)) {
        connection_offer_echo(connection);
        screen_notice(login->parts.screen,
                      "your client may show the password as you type it");
    }
}

void login_take_line(struct login *login, const char *line)
{
    if (login->step == LOGIN_PASSWORD) {
        take_password(login, line);
        return;
    }
    take_name(login, line);
    login_show_prompt(login);
}

struct login *login_new(const struct login_parts *parts)
{
    struct login *login = xcalloc(1, sizeof *login);

    login->parts = *parts;
    login->deadline = timer_new(on_deadline, login);
    login->pause = timer_new(on_pause_over, login);
    timer_after(login->deadline, login->parts.registry->config->limits.login_time);
    /* nc shows our offer of options as rubbish: leave that on a line of its own. */
    show(login, "\n");
    login_show_prompt(login);
    return login;
}

void login_free(struct login *login)
{
    if (login == NULL)
        return;
    if (login->attempt != NULL) {
        verifier_cancel(login->attempt);
        access_refuse(login->parts.name,
                      "it left while its password was being checked");
    }
    timer_free(login->deadline);
    timer_free(login->pause);
    free(login->name);
    free(login->hash);
    free(login);
}

bool login_is_busy(const struct login *login)
{
    return login != NULL && login->step >= LOGIN_CHECKING;
}

bool login_hides_keys(const struct login *login)
{
    return login != NULL && login->step != LOGIN_NAME;
}
