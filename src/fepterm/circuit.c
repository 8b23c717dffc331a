#include "fepterm/circuit.h"

enum {
    BACKLOG_LIMIT = 4096 /* bytes from the host, before it is held back */
};

/* A pty or socket has no break: it gets the zeros that a simple receiver would see. */
static void send_break(struct circuit *circuit, usec duration)
{
    static const uint8_t zeros[4] = {0};
    unsigned signals;

    if (sim_line_station(circuit->line, 0)->framing.zero_is_break ||
        transport_sense(circuit->transport, &signals))
        transport_break(circuit->transport, duration);
    else
        transport_write(circuit->transport, zeros, sizeof zeros);
}

static void run(void *context)
{
    struct circuit *circuit = context;
    struct cable_symbol symbol;

    timer_at(circuit->timer, sim_line_advance(circuit->line, loop_now()));
    while (sim_line_take(circuit->line, &symbol)) {
        if (symbol.is_break)
            send_break(circuit, symbol.duration);
        else
            transport_write(circuit->transport, &symbol.byte, 1);
    }
    transport_pause(circuit->transport,
                    sim_line_backlog(circuit->line) > BACKLOG_LIMIT ||
                        transport_busy(circuit->transport));
    circuit->changed(circuit->context);
}

void circuit_wake(struct circuit *circuit)
{
    timer_soon(circuit->timer);
}

void circuit_notice(struct circuit *circuit, const char *text)
{
    buffer_printf(&circuit->notices, "%s\n", text);
    sim_trim(&circuit->notices);
    circuit_wake(circuit);
}

static void set_up(struct circuit *circuit, bool up)
{
    circuit->up = up;
    circuit->has_been_up |= up;
    sim_line_connect(circuit->line, up, loop_now());
    circuit_wake(circuit);
}

static void on_up(void *context)
{
    set_up(context, true);
}

static void on_warning(void *context, const char *warning)
{
    circuit_notice(context, warning);
}

static void on_down(void *context, const char *reason)
{
    on_warning(context, reason);
    set_up(context, false);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct circuit *circuit = context;

    sim_line_receive(circuit->line, bytes, length, loop_now());
    circuit_wake(circuit);
}

static void on_break(void *context)
{
    struct circuit *circuit = context;

    sim_line_receive_break(circuit->line, loop_now());
    circuit_wake(circuit);
}

static void on_garble(void *context)
{
    on_warning(context, "a character had no stop bit; is the speed right?");
}

static void on_drained(void *context)
{
    circuit_wake(context);
}

void circuit_open(struct circuit *circuit)
{
    static const struct transport_handler handler = {
        .up = on_up,
        .down = on_down,
        .received = on_bytes,
        .broke = on_break,
        .garbled = on_garble,
        .drained = on_drained,
        .warned = on_warning,
    };

    circuit->timer = timer_new(run, circuit);
    circuit->transport =
        transport_open(circuit->device, &sim_line_station(circuit->line, 0)->framing,
                       &handler, circuit);
    circuit_wake(circuit);
}

void circuit_close(struct circuit *circuit)
{
    transport_close(circuit->transport);
    timer_free(circuit->timer);
    buffer_free(&circuit->notices);
}

bool circuit_all_sent(const struct circuit *circuit)
{
    return circuit->has_been_up && sim_line_all_sent(circuit->line) &&
           !transport_busy(circuit->transport);
}
