#include "line/line.h"

#include <stdlib.h>

#include "discipline/circuit.h"
#include "io/log.h"
#include "io/loop.h"
#include "job/tape.h"
#include "line/private.h"
#include "transport/transport.h"
#include "util/alloc.h"

enum {
    /* An unpaced line lets the others run after this many writes. */
    WRITES_IN_A_TURN = 64,
    /* A far end that sends without reading is not heard while this much awaits it. */
    WIRE_LIMIT = 256 * 1024,
};

/* Hands the transport what the wire has ready; false if there was nothing. */
static bool transmit(struct line *line, usec now)
{
    struct wire *wire = &line->circuit.wire;

    if (wire_is_drained(wire) || transport_busy(line->transport))
        return false;
    const usec break_length = wire_release_break(wire, now);
    if (break_length > 0) {
        transport_break(line->transport, break_length);
        trace_break(line->trace, DIRECTION_OUT, loop_wall_time());
        return true;
    }
    const size_t due = wire_due(wire, now);
    if (due == 0)
        return false;
    transport_write(line->transport, buffer_bytes(&wire->queue), due);
    trace_bytes(line->trace, DIRECTION_OUT, buffer_bytes(&wire->queue), due,
                loop_wall_time());
    wire_release(wire, due, now);
    line->bytes_out += due;
    journal_mark(line->journal, &line->entry, URGENCY_IDLE);
    return true;
}

/* Who is sending is known only to the discipline, so one secret hides them all. */
static bool conceals_input(struct line *line)
{
    bool conceals = false;

    for (size_t i = 0; i < line->circuit.station_count; i++)
        conceals |= station_conceals(line->circuit.stations[i]);
    return conceals;
}

void line_run(struct line *line)
{
    const struct wire *wire = &line->circuit.wire;
    const usec now = loop_now();
    usec next = now;

    for (int writes = 0; writes < WRITES_IN_A_TURN; writes++) {
        const usec deadline = line->discipline->advance(line->running, now);

        if (!transmit(line, now)) {
            /* Until the kernel has the last write, nothing counts as sent. */
            next = transport_busy(line->transport)
                       ? NEVER
                       : usec_earlier(deadline, wire_due_at(wire));
            break;
        }
        if (transport_busy(line->transport)) {
            next = NEVER;
            break;
        }
    }
    if (line->circuit.hang_up != NULL && now >= wire_clear_at(wire)) {
        transport_hang_up(line->transport, line->circuit.hang_up);
        line->circuit.hang_up = NULL;
    } else if (line->circuit.hang_up != NULL) {
        next = usec_earlier(next, wire_clear_at(wire));
    }
    transport_pause(line->transport,
                    line->circuit.hold_input || wire->queue.length > WIRE_LIMIT);
    /* Waking early is harmless, and cheaper than moving the timer for every reply. */
    if (next < line->timer_at || next == NEVER) {
        line->timer_at = next;
        timer_at(line->timer, next);
    }
}

void line_on_timer(void *context)
{
    struct line *line = context;

    line->timer_at = NEVER;
    conceals_input(line); /* a secret may be given up before its first key */
    if (line->running != NULL)
        line_run(line);
}

void line_wake(struct line *line)
{
    line->timer_at = 0;
    timer_soon(line->timer);
}

void line_on_wake(void *context)
{
    line_wake(context);
}

void line_hang_up(struct line *line, const char *reason)
{
    if (line->running != NULL)
        line->circuit.hang_up = reason;
    line_wake(line);
}

/* What can go before the break does, and nothing that follows can overtake it. */
void line_on_send_break(void *context)
{
    struct line *line = context;

    if (line->running == NULL || line->discipline->send_break == NULL)
        return;
    line_run(line);
    line->discipline->send_break(line->running, loop_now());
    line_run(line);
}

static void tell_sessions(struct line *line, bool up)
{
    for (size_t i = 0; i < line->circuit.station_count; i++)
        session_set_line_up(line->sessions[i], up);
}

/* Opening a port raises its signals, which would set a reader or punch going. */
static void rest_tape(struct line *line)
{
    struct tape_options options;

    if (line->discipline->tape != NULL &&
        line->discipline->tape(&line->config->settings, &options) &&
        tape_signals(&options) != 0)
        transport_drive(line->transport, tape_signals(&options), false);
}

static void start_discipline(struct line *line)
{
    wire_init(&line->circuit.wire, &line->framing, line->config->settings.pace);
    rest_tape(line);
    line->running = line->discipline->start(&line->circuit, loop_now());
    tell_sessions(line, true);
    line_run(line);
}

static void on_up(void *context)
{
    struct line *line = context;

    log_info("line %s is up on %s", line->config->name, line->config->device.text);
    free(line->reason);
    line->reason = NULL;
    start_discipline(line);
}

static void end_discipline(struct line *line)
{
    line->discipline->stop(line->running);
    line->running = NULL;
    line->discipline = line->config->settings.discipline;
    line->lent = NULL;
    line->circuit.hang_up = NULL;
    wire_free(&line->circuit.wire);
}

static void stop_discipline(struct line *line)
{
    if (line->running == NULL)
        return;
    end_discipline(line);
    tell_sessions(line, false);
}

void line_set_sessions_aside(struct line *line, const char *why)
{
    for (size_t i = 0; i < line->circuit.station_count; i++)
        session_set_aside(line->sessions[i], why);
}

void line_suspend(struct line *line)
{
    if (line->running == NULL)
        return;
    end_discipline(line);
    line_set_sessions_aside(line, "the line is restarting");
    line->resuming = true;
}

static void on_down(void *context, const char *reason)
{
    struct line *line = context;

    log_info("line %s is down: %s", line->config->name, reason);
    free(line->reason);
    line->reason = xstrdup(reason);
    stop_discipline(line);
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct line *line = context;

    line->bytes_in += length;
    journal_mark(line->journal, &line->entry, URGENCY_IDLE);
    for (size_t i = 0; i < line->circuit.station_count; i++)
        session_expect_input(line->sessions[i]);
    if (conceals_input(line))
        trace_secret(line->trace, loop_wall_time());
    else
        trace_bytes(line->trace, DIRECTION_IN, bytes, length, loop_wall_time());
    line->discipline->receive(line->running, bytes, length, loop_now());
    trace_set_code(line->trace, line->circuit.code);
    line_run(line);
}

static void on_broke(void *context)
{
    struct line *line = context;

    trace_break(line->trace, DIRECTION_IN, loop_wall_time());
    if (line->discipline->receive_break != NULL)
        line->discipline->receive_break(line->running, loop_now());
    line_run(line);
}

static void on_garbled(void *context)
{
    struct line *line = context;

    line->circuit.faults[FAULT_FRAMING]++;
}

static void on_overran(void *context, unsigned count)
{
    struct line *line = context;

    line->circuit.faults[FAULT_OVERRUN] += count;
}

static void on_warned(void *context, const char *warning)
{
    const struct line *line = context;

    log_warning("line %s: %s", line->config->name, warning);
}

static void open_transport(struct line *line)
{
    static const struct transport_handler handler = {
        .up = on_up,
        .down = on_down,
        .received = on_received,
        .broke = on_broke,
        .garbled = on_garbled,
        .drained = line_on_wake,
        .warned = on_warned,
        .overran = on_overran,
    };

    device_free(&line->device);
    device_copy(&line->device, &line->config->device);
    line->transport = transport_open(&line->device, &line->framing, &handler, line);
}

void line_stop(struct line *line)
{
    stop_discipline(line);
    if (line->transport != NULL)
        transport_close(line->transport);
    line->transport = NULL;
    free(line->reason);
    line->reason = NULL;
}

void line_start(struct line *line)
{
    if (!line->disabled && line->transport == NULL)
        open_transport(line);
    if (line->resuming) {
        line->resuming = false;
        line_set_sessions_aside(line, NULL);
        start_discipline(line);
    }
}

void line_enable(struct line *line, bool enabled)
{
    if (line->disabled == enabled)
        log_info("line %s is %s", line->config->name, enabled ? "enabled" : "disabled");
    line->disabled = !enabled;
    journal_mark(line->journal, &line->entry, URGENCY_TRAFFIC);
    if (enabled)
        line_start(line);
    else
        line_stop(line);
}
