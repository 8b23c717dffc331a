/* fepctl trace: a line's latest characters, shown or written as a capture. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "fepctl/print.h"
#include "util/hex.h"

/* Opened at the first part, so that a refusal leaves an older file alone. */
static FILE *capture;

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    json_object_set_new(request, "follow",
                        json_boolean(args->options[OPTION_FOLLOW] != NULL));
    if (args->options[OPTION_PCAP] == NULL)
        return OUTCOME_DONE;
    json_object_set_new(request, "pcap", json_true());
    if (args->options[OPTION_HEX] == NULL && args->options[OPTION_JSON] == NULL)
        return OUTCOME_DONE;
    error_set(error, "--pcap prints nothing, so it does not go with --hex or --json");
    return OUTCOME_USAGE;
}

static void show(const struct args *args, const json_t *part)
{
    const long long missed = print_count(part, "missed");
    const usec time = print_count(part, "time");
    const time_t seconds = (time_t)(time / SECOND);
    struct tm local = {0};
    char stamp[64];

    if (args->options[OPTION_PCAP] != NULL)
        return;
    localtime_r(&seconds, &local);
    snprintf(stamp, sizeof stamp, "%02d:%02d:%02d.%03d", local.tm_hour, local.tm_min,
             local.tm_sec, (int)(time % SECOND / MILLISECOND));
    if (missed > 0)
        printf("(%lld characters went by unseen)\n", missed);
    print_traffic(stamp, print_member(part, "direction"),
                  json_object_get(part, "text"));
    if (args->options[OPTION_HEX] != NULL)
        print_traffic(stamp, "hex", json_object_get(part, "hex"));
}

/* It has what the operator typed, so only its owner may read it. */
static FILE *create(const char *path)
{
    if (strcmp(path, "-") == 0)
        return stdout;

    const int fd =
        open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY | O_CLOEXEC, 0600);

    return fd >= 0 ? fdopen(fd, "wb") : NULL;
}

/* Ctrl-C is the usual end of a capture, and must not leave half a packet. */
static bool write_whole(const struct buffer *piece)
{
    sigset_t stops, before;

    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    /* A pipe may never take the rest. */
    sigprocmask(SIG_BLOCK, ftell(capture) >= 0 ? &stops : NULL, &before);

    const bool written = fwrite(buffer_bytes(piece), piece->length, 1, capture) == 1 &&
                         fflush(capture) == 0;

    sigprocmask(SIG_SETMASK, &before, NULL);
    return written;
}

static bool save(const struct args *args, const json_t *part, struct error *error)
{
    const char *path = args->options[OPTION_PCAP];
    const char *hex = print_member(part, "pcapng");
    struct buffer piece = {0};
    bool saved = true;

    if (path == NULL)
        return true;
    if (hex == NULL || !hex_decode(hex, strlen(hex), &piece))
        saved = error_set(error, "the running fepd is too old to make captures");
    else if ((capture == NULL && (capture = create(path)) == NULL) ||
             !write_whole(&piece))
        saved = error_set(error, "cannot write %s: %s", path, strerror(errno));
    buffer_free(&piece);
    return saved;
}

const struct command trace_command = {
    .name = "trace",
    .synopsis = "LINE [-f] [-x]",
    .summary = "show or capture the latest characters on a line",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_FOLLOW] = true, [OPTION_HEX] = true, [OPTION_PCAP] = true},
    .subject = "line",
    .compose = compose,
    .parts = "trace",
    .show_part = show,
    .save_part = save,
};
