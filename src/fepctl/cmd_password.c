/* fepctl password: makes the hash for a [user] section. It needs no daemon. */
#include <crypt.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "util/decode.h"
#include "util/utf8.h"

enum {
    LONGEST_PASSWORD = 256,
    PASSWORD_SIZE = LONGEST_PASSWORD + 1,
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

/* Stops at the line's end, or once it is surely too long. */
static bool read_line(struct buffer *text, struct error *error)
{
    struct decoder decoder = {.purpose = DECODE_TYPING};
    bool good = true;

    for (int byte = 0; good && byte != EOF && text->length == 0;) {
        byte = decode_held(&decoder) > DECODE_MOST_BYTES(LONGEST_PASSWORD) ? EOF
                                                                           : getchar();
        good = byte == EOF
                   ? decode_end(&decoder, text, error)
                   : decode_piece(&decoder, &(uint8_t){(uint8_t)byte}, 1, text, error);
    }
    decode_free(&decoder);
    return good;
}

static bool read_password(const char *prompt, char *password, struct error *error)
{
    struct buffer text = {0};

    fputs(prompt, stderr);

    const bool read = read_line(&text, error);
    const size_t length = strcspn(buffer_text(&text), "\n");

    snprintf(password, PASSWORD_SIZE, "%.*s", (int)length, buffer_text(&text));
    buffer_free(&text);
    if (!read)
        return false;
    if (length == 0)
        return error_set(error, "the password is empty");
    if (length > LONGEST_PASSWORD)
        return error_set(error, "a password has at most %d bytes", LONGEST_PASSWORD);
    return can_be_typed(password, length) ||
           error_set(error, "a password must be text, with no control characters");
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
