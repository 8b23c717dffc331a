/*
 * The TD820's IBM 3270 look-alike procedure (2553 2870, 3.7.6.2). Terminals with one
 * unit address are concatenated, and between them answer as one control unit would.
 *
 * Inferred: a terminal that cannot receive answers a select with WACK and a block with
 * NAK; the nearest terminal of a unit answers its general select.
 */
#include <string.h>

#include "code/ebcdic.h"
#include "terminal/td820/sim/terminal.h"

/* The Enter key's AID, and a cursor address of 0 (table 20, note 12). */
static const char read_heading[] = "'  ";

static bool is_of_unit(const struct td_terminal *terminal, const struct sim *sim)
{
    const struct td_terminal *other = (const struct td_terminal *)sim;

    return other->mode != TD_OFF && other->bisync.unit == terminal->bisync.unit;
}

static enum bisync_state state_of(const struct sim *sim)
{
    return ((const struct td_terminal *)sim)->bisync.state;
}

static bool is_nearest(const struct td_terminal *terminal)
{
    for (const struct sim *sim = terminal->sim.nearer; sim != NULL; sim = sim->nearer)
        if (is_of_unit(terminal, sim))
            return false;
    return true;
}

static bool is_clear_to_send(const struct td_terminal *terminal)
{
    for (const struct sim *sim = terminal->sim.nearer; sim != NULL; sim = sim->nearer)
        if (is_of_unit(terminal, sim) && state_of(sim) == BISYNC_SENDING)
            return false;
    return true;
}

/* Those beyond it have yet to hear the byte that this one is acting on. */
static bool has_request_beyond(const struct td_terminal *terminal)
{
    for (const struct sim *sim = terminal->sim.further; sim != NULL; sim = sim->further)
        if (is_of_unit(terminal, sim) &&
            (state_of(sim) == BISYNC_CONTROL || state_of(sim) == BISYNC_QUEUED))
            return true;
    return false;
}

static void add_text(const struct td_terminal *terminal, struct buffer *text,
                     const uint8_t *codes, size_t length)
{
    const bool is_ascii = terminal->bisync.frame.code->is_ascii;

    for (size_t i = 0; i < length; i++)
        buffer_add_byte(text, is_ascii ? codes[i] : ebcdic_from_td820(codes[i]));
}

static enum bisync_answer answer_poll(struct sim *sim, int device,
                                      struct bisync_message *message)
{
    const struct td_terminal *terminal = (struct td_terminal *)sim;
    const bool general = device == BISYNC_GENERAL;

    if (!general && device != terminal->device)
        return BISYNC_SILENCE;
    if (general && !is_clear_to_send(terminal))
        return terminal->mode == TD_TRANSMIT ? BISYNC_DEFER : BISYNC_SILENCE;
    if (terminal->mode != TD_TRANSMIT)
        return general && has_request_beyond(terminal) ? BISYNC_SILENCE : BISYNC_EOT;
    message->device = terminal->device;
    if (terminal->read_heading)
        add_text(terminal, &message->text, (const uint8_t *)read_heading,
                 strlen(read_heading));
    add_text(terminal, &message->text, buffer_bytes(&terminal->outgoing),
             terminal->outgoing.length);
    return BISYNC_MESSAGE;
}

static void delivered(struct sim *sim, const struct bisync_message *message)
{
    (void)message;
    td_sent((struct td_terminal *)sim);
}

static enum bisync_answer answer_select(struct sim *sim, int device)
{
    struct td_terminal *terminal = (struct td_terminal *)sim;

    if (device == terminal->device)
        return td_offer(terminal) ? BISYNC_ACK : BISYNC_WACK;
    if (device != BISYNC_GENERAL)
        return BISYNC_SILENCE;
    td_alert(terminal);
    if (!is_nearest(terminal))
        return BISYNC_DEFER;
    return terminal->mode == TD_RECEIVE ? BISYNC_ACK : BISYNC_WACK;
}

/* ETB is taken as ETX. */
static enum bisync_answer take_block(struct sim *sim, int device,
                                     const struct buffer *text, bool last,
                                     struct bisync_message *message)
{
    struct td_terminal *terminal = (struct td_terminal *)sim;
    const bool is_ascii = terminal->bisync.frame.code->is_ascii;
    const uint8_t *codes = buffer_bytes(text);

    (void)device, (void)last, (void)message;
    if (!td_offer(terminal))
        return BISYNC_NAK;
    td_text_begin(terminal);
    for (size_t i = 0; i < text->length; i++)
        td_text_put(terminal, is_ascii ? codes[i] : ebcdic_to_td820(codes[i]));
    td_text_end(terminal, true);
    return BISYNC_ACK;
}

static void light_error(struct sim *sim)
{
    ((struct td_terminal *)sim)->error_light = true;
}

static const struct bisync_owner owner = {
    .leading_syns = 4,
    .poll = answer_poll,
    .delivered = delivered,
    .select = answer_select,
    .write = take_block,
    .damaged = light_error,
};

static bool configure(struct td_terminal *terminal, struct error *error)
{
    int unit;

    if (!bisync_read_address(terminal->sim.address, &unit, &terminal->device))
        return error_set(error,
                         "a bisync address is CU:DEVICE, each from 0 to 31, not \"%s\"",
                         terminal->sim.address);
    bisync_configure(&terminal->bisync, &terminal->sim, &owner, unit);
    return true;
}

static void reset(struct td_terminal *terminal)
{
    bisync_reset(&terminal->bisync);
}

static void receive(struct td_terminal *terminal, uint8_t byte, usec now)
{
    const size_t waiting = cable_length(&terminal->sim.out);

    bisync_receive(&terminal->bisync, byte, now);
    if (cable_length(&terminal->sim.out) > waiting)
        terminal->activity_light = false;
}

static void cancel(struct td_terminal *terminal, usec now)
{
    (void)now;
    if (terminal->bisync.state == BISYNC_SENDING)
        reset(terminal);
}

static usec advance(struct td_terminal *terminal, usec now)
{
    return terminal->mode == TD_OFF ? NEVER : bisync_advance(&terminal->bisync, now);
}

const struct td_procedure td_bisync = {
    .configure = configure,
    .reset = reset,
    .receive = receive,
    .cancel = cancel,
    .advance = advance,
};
