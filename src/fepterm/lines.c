/* Enters the lines of standard input at the first station. */
#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fepterm/circuit.h"
#include "fepterm/frontend.h"
#include "util/alloc.h"
#include "util/decode.h"

#define TOO_LONG "a line is longer than 65536 bytes"

enum {
    CHUNK = 4096,
    LINE_LIMIT = 65536,
};

struct lines {
    struct circuit *circuit;
    struct sim *sim;
    struct event *readable; /* NULL for a file, which is always ready */
    struct timer *quiet;
    usec linger;
    struct decoder decoder;
    bool ended;
    bool failed;
};

static void fail(struct lines *lines, const char *cause)
{
    if (!lines->failed)
        fprintf(stderr, "fepterm: standard input: %s\n", cause);
    lines->failed = true;
    loop_stop();
}

static void enter_lines(struct lines *lines, const char *text)
{
    while (*text != '\0' && !lines->failed) {
        const size_t length = strcspn(text, "\n");
        char *line = xmemdup(text, length + 1);

        line[length] = '\0';
        if (length > LINE_LIMIT)
            fail(lines, TOO_LONG);
        else
            sim_line_enter(lines->circuit->line, lines->sim, line, loop_now());
        free(line);
        text += length + (text[length] == '\n');
    }
}

/* No bytes at all are the end of the input. */
static void take(struct lines *lines, const uint8_t *bytes, size_t length)
{
    struct buffer text = {0};
    struct error error;

    lines->ended = length == 0;
    if (!(lines->ended ? decode_end(&lines->decoder, &text, &error)
                       : decode_piece(&lines->decoder, bytes, length, &text, &error))) {
        error_set(&error, "line %d: %s", lines->decoder.lines + 1, error.text);
        fail(lines, error.text);
    }
    if (decode_held(&lines->decoder) > DECODE_MOST_BYTES(LINE_LIMIT))
        fail(lines, TOO_LONG);
    enter_lines(lines, buffer_text(&text));
    buffer_free(&text);
}

static void read_some(evutil_socket_t fd, short what, void *context)
{
    struct lines *lines = context;
    uint8_t bytes[CHUNK];
    const ssize_t length = read(fd, bytes, sizeof bytes);

    (void)what;
    if (length < 0 && errno != EINTR && errno != EAGAIN)
        fail(lines, strerror(errno));
    if (length >= 0 && !lines->failed)
        take(lines, bytes, (size_t)length);
    circuit_wake(lines->circuit);
}

static void finish(void *context)
{
    (void)context;
    loop_stop();
}

static bool can_wait_for(int fd)
{
    struct stat status;

    return isatty(fd) || (fstat(fd, &status) == 0 &&
                          (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)));
}

static void *open_lines(struct circuit *circuit, const struct options *options,
                        struct error *error)
{
    struct lines *lines = xcalloc(1, sizeof *lines);

    (void)error;
    lines->circuit = circuit;
    lines->sim = sim_line_station(circuit->line, 0);
    lines->decoder.purpose = DECODE_TYPING;
    lines->linger = options->linger;
    lines->quiet = timer_new(finish, lines);
    if (can_wait_for(STDIN_FILENO))
        lines->readable =
            xcheck(event_new(loop_base(), STDIN_FILENO, EV_READ, read_some, lines));
    return lines;
}

static void update(void *state)
{
    struct lines *lines = state;
    struct circuit *circuit = lines->circuit;
    const bool printing = lines->sim->heard.length > 0;

    buffer_clear(&lines->sim->heard);
    report_complaints(circuit);
    if (!report_paper(circuit, false))
        loop_stop();

    if (!lines->ended && sim_line_typed_ahead(circuit->line, lines->sim) < CHUNK) {
        if (lines->readable != NULL)
            event_add(lines->readable, NULL);
        else
            read_some(STDIN_FILENO, EV_READ, lines);
    } else if (lines->ended && circuit_all_sent(circuit) &&
               (printing || !timer_is_set(lines->quiet))) {
        timer_after(lines->quiet, lines->linger);
    }
}

static bool close_lines(void *state)
{
    struct lines *lines = state;
    const bool good = report_paper(lines->circuit, true) && !lines->failed;

    if (lines->readable != NULL)
        event_free(lines->readable);
    timer_free(lines->quiet);
    decode_free(&lines->decoder);
    free(lines);
    return good;
}

const struct frontend frontend_lines = {open_lines, update, close_lines};
