/* fepctl password: makes the hash for a [user] section. It needs no daemon. */
#include <crypt.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "util/utf8.h"

enum {
    LONGEST_PASSWORD = 256,
    /* With CR, LF and NUL, and one byte to tell a longer one by. */
    PASSWORD_SIZE = LONGEST_PASSWORD + 4,
};

static struct termios usual_modes;

/* The handler has been reset, so the signal then takes its course. */
static void on_signal(int number)
{
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &usual_modes);
    raise(number);
}

static void stop_echo(void)
{
    static const int fatal[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = on_signal,
                                     .sa_flags = (int)SA_RESETHAND};
    struct termios modes = usual_modes;

    for (size_t i = 0; i < COUNT(fatal); i++)
        sigaction(fatal[i], &action, NULL);
    modes.c_lflag = (modes.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &modes);
}

/* The login prompt takes control characters for editing keys. */
static bool can_be_typed(const char *password, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character;

        at += utf8_next(password + at, length - at, &character);
        if (utf8_is_control(character) || character == UTF8_REPLACEMENT)
            return false;
    }
    return true;
}

static bool read_password(const char *prompt, char *password, struct error *error)
{
    size_t length = 0;

    fputs(prompt, stderr);
    for (int byte;
         length < PASSWORD_SIZE - 1 && (byte = getchar()) != EOF && byte != '\n';)
        password[length++] = (char)byte;
    if (length > 0 && password[length - 1] == '\r')
        length--;
    password[length] = '\0';
    if (length == 0)
        return error_set(error, "the password is empty");
    if (length > LONGEST_PASSWORD)
        return error_set(error, "a password has at most %d bytes", LONGEST_PASSWORD);
    return can_be_typed(password, length) ||
           error_set(error, "a password must be UTF-8, with no control characters");
}

static bool ask_twice(char *password, struct error *error)
{
    char again[PASSWORD_SIZE];

    stop_echo();
    const bool agreed =
        read_password("Password: ", password, error) &&
        read_password("Again: ", again, error) &&
        (strcmp(password, again) == 0 || error_set(error, "the two passwords differ"));
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &usual_modes);
    explicit_bzero(again, sizeof again);
    return agreed;
}

/* The library chooses the method, its cost and the salt. */
static json_t *make_hash(const char *password, struct error *error)
{
    const char *setting = crypt_gensalt(NULL, 0, NULL, 0);
    const char *hash = setting != NULL ? crypt(password, setting) : NULL;

    if (hash != NULL && hash[0] != '*')
        return json_pack("{ss}", "hash", hash);
    error_set(error, "cannot make a hash: %s", strerror(errno));
    return NULL;
}

static json_t *answer(struct error *error)
{
    char password[PASSWORD_SIZE];
    const bool have = tcgetattr(STDIN_FILENO, &usual_modes) == 0
                          ? ask_twice(password, error)
                          : read_password("", password, error);
    json_t *result = have ? make_hash(password, error) : NULL;

    explicit_bzero(password, sizeof password);
    return result;
}

static void show_result(const struct args *args, const json_t *result)
{
    (void)args;
    puts(json_string_value(json_object_get(result, "hash")));
}

const struct command password_command = {
    .name = "password",
    .synopsis = "",
    .summary = "make a password hash for a [user] section",
    .answer = answer,
    .show_result = show_result,
};
