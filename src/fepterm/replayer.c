#include "fepterm/replayer.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fepterm/circuit.h"
#include "io/loop.h"
#include "sim/replay.h"
#include "transport/open.h"

#define BREAK_LENGTH (250 * MILLISECOND) /* a capture does not have it */

enum {
    LARGEST_MIB = 64
};

struct replayer {
    const struct options *options;
    struct capture capture;
    struct transport *transport;
    struct timer *timer;
    struct replay *replay; /* NULL until the line first comes up */
    bool up;
    bool dropped; /* by the host, before the capture came to that */
    usec down_at;
    struct error why_down;
};

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    char block[16384];

    if (file == NULL)
        return error_set(error, "%s", strerror(errno));
    while (bytes->length <= LARGEST_MIB << 20 && !feof(file) && !ferror(file))
        buffer_add(bytes, block, fread(block, 1, sizeof block, file));

    const int failure = ferror(file) ? errno : 0;

    fclose(file);
    if (failure != 0)
        return error_set(error, "%s", strerror(failure));
    return bytes->length <= LARGEST_MIB << 20 ||
           error_set(error, "a capture to replay is at most %d MiB", LARGEST_MIB);
}

static void end_call(struct replayer *replayer)
{
    if (!replayer->dropped) {
        replayer->up = false;
        replayer->down_at = loop_now();
        transport_hang_up(replayer->transport, "the capture's call has ended");
    }
    replayer->dropped = false;
}

/* Signals cross as in a null modem. */
static void act(void *context, const struct capture_packet *packet)
{
    struct replayer *replayer = context;
    struct transport *transport = replayer->transport;

    if (packet->kind == CAPTURE_BYTES) {
        transport_write(transport, packet->bytes, packet->length);
    } else if (packet->kind == CAPTURE_BREAK) {
        circuit_send_break(transport, &replayer->capture.line.framing, BREAK_LENGTH);
    } else if (packet->kind == CAPTURE_SIGNALS) {
        transport_drive(transport, MODEM_DTR,
                        (packet->signals & (MODEM_DSR | MODEM_CARRIER)) != 0);
        transport_drive(transport, MODEM_RTS, (packet->signals & MODEM_CTS) != 0);
    } else {
        end_call(replayer);
    }
}

static bool has_verdict(const struct replayer *replayer)
{
    return replayer->replay != NULL && replay_state(replayer->replay) != REPLAY_PLAYING;
}

static void run(void *context)
{
    struct replayer *replayer = context;
    const usec now = loop_now();
    usec due = NEVER;

    if (replayer->up)
        due = replay_advance(replayer->replay, now);
    if (!replayer->up || has_verdict(replayer))
        due = replayer->down_at + replayer->options->linger;
    /* A terminal's port may wait for its host for as long as it likes. */
    if (replayer->replay == NULL && replayer->why_down.text[0] == '\0')
        due = NEVER;
    if (now >= due || (has_verdict(replayer) && !transport_busy(replayer->transport)))
        loop_stop();
    timer_at(replayer->timer, due);
}

static void wake(void *context)
{
    const struct replayer *replayer = context;

    timer_soon(replayer->timer);
}

static void on_up(void *context)
{
    struct replayer *replayer = context;
    const struct replay_options options = {
        .fast = replayer->options->fast,
        .hears_breaks =
            circuit_has_breaks(replayer->transport, &replayer->capture.line.framing),
        .patience = replayer->options->linger,
        .act = act,
        .context = replayer,
    };

    if (replayer->replay == NULL)
        replayer->replay = replay_new(&replayer->capture, &options, loop_now());
    replayer->up = true;
    replayer->down_at = NEVER - replayer->options->linger;
    wake(replayer);
}

static void on_down(void *context, const char *reason)
{
    struct replayer *replayer = context;

    if (replayer->up) {
        replayer->dropped = true;
        replayer->down_at = loop_now();
        replay_advance(replayer->replay, loop_now());
    }
    replayer->up = false;
    error_set(&replayer->why_down, "%s", reason);
    wake(replayer);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct replayer *replayer = context;

    if (replayer->up)
        replay_hear(replayer->replay, bytes, length);
    wake(replayer);
}

static void on_break(void *context)
{
    on_bytes(context, (const uint8_t[]){0}, 1);
}

static void on_warning(void *context, const char *warning)
{
    (void)context;
    fprintf(stderr, "fepterm: %s\n", warning);
}

static int play(struct replayer *replayer)
{
    static const struct transport_handler handler = {
        .up = on_up,
        .down = on_down,
        .received = on_bytes,
        .broke = on_break,
        .garbled = wake,
        .drained = wake,
        .warned = on_warning,
    };
    const struct device *device = &replayer->options->device;
    bool same = false;

    replayer->down_at = loop_now();
    replayer->timer = timer_new(run, replayer);
    replayer->transport =
        transport_open(device, &replayer->capture.line.framing, &handler, replayer);
    loop_run();
    if (has_verdict(replayer)) {
        fputs(replay_report(replayer->replay), stdout);
        same = replay_state(replayer->replay) == REPLAY_SAME;
    } else {
        fprintf(stderr, "fepterm: %s: the replay did not finish: %s\n", device->text,
                replayer->up || replayer->why_down.text[0] == '\0'
                    ? "it was interrupted"
                    : replayer->why_down.text);
    }
    transport_close(replayer->transport);
    timer_free(replayer->timer);
    if (replayer->replay != NULL)
        replay_free(replayer->replay);
    return same ? EXIT_SUCCESS : EXIT_FAILURE;
}

int replayer_run(const struct options *options)
{
    struct replayer replayer = {.options = options};
    struct buffer file = {0};
    struct error error;
    int status = EXIT_USAGE;

    if (read_file(options->replay, &file, &error) &&
        capture_parse(&replayer.capture, buffer_bytes(&file), file.length, &error))
        status = play(&replayer);
    else
        fprintf(stderr, "fepterm: %s: %s\n", options->replay, error.text);
    capture_free(&replayer.capture);
    buffer_free(&file);
    return status;
}
