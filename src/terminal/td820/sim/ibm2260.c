/*
 * The TD820's IBM 2260 look-alike procedures (2553 2870, 3.7.6.1, tables 16 to 18).
 *
 * Inferred: text ends with ETX and an LRC of all that follows STX; a terminal with
 * nothing to send says EOT, and one that cannot receive says NAK; the nearest terminal
 * of a group answers its broadcast.
 */
#include "terminal/td820/sim/terminal.h"

enum {
    POLL = ' ',
    SELECT = '@',
    EVERY_DEVICE = 0x7F,
    HIGHEST_ADDRESS = 'o',
};

static bool configure(struct td_terminal *terminal, struct error *error)
{
    const char *address = terminal->sim.address;

    td_block_configure(terminal);
    return td_standard_is_made_of(address, 2, HIGHEST_ADDRESS) ||
           error_set(error,
                     "a 2260 address is two characters from space to o, such as 1A, "
                     "not \"%s\"",
                     address);
}

static void send_message(struct td_terminal *terminal, usec now)
{
    td_block_send_one(terminal, TD_STX, now);
    td_block_send_text(terminal, (const uint8_t *)&terminal->sim.address[1], 1, now);
    td_standard_enter(terminal, TD_AWAITING_ANSWER);
}

static void answer_poll(struct td_terminal *terminal, usec now)
{
    if (td_standard_take_turn(terminal, now))
        send_message(terminal, now);
}

static bool is_charged_with_reply(const struct td_terminal *terminal)
{
    if (terminal->standard.call[1] != EVERY_DEVICE)
        return true;
    for (const struct sim *sim = terminal->sim.nearer; sim != NULL; sim = sim->nearer)
        if (sim->address[0] == terminal->sim.address[0] &&
            ((const struct td_terminal *)sim)->mode != TD_OFF)
            return false;
    return true;
}

static void answer_select(struct td_terminal *terminal, usec now)
{
    const bool broadcast = terminal->standard.call[1] == EVERY_DEVICE;

    if (broadcast)
        td_alert(terminal);

    const bool ready = broadcast ? terminal->mode == TD_RECEIVE : td_offer(terminal);

    if (is_charged_with_reply(terminal))
        td_block_send_one(terminal, ready ? TD_ACK : TD_NAK, now);
    td_standard_enter(terminal, ready ? TD_SELECTED : TD_IDLE);
}

static void take_address(struct td_terminal *terminal, uint8_t code)
{
    struct td_standard *line = &terminal->standard;
    const int place = line->call_length++;

    line->call[place] = code;
    if (code != (uint8_t)terminal->sim.address[place] &&
        !(place == 1 && code == EVERY_DEVICE))
        td_standard_enter(terminal, TD_IDLE);
    else if (place == 1)
        td_standard_enter(terminal, TD_ENQUIRY);
}

static void refuse(struct td_terminal *terminal, uint8_t code, const char *expected)
{
    td_standard_complain(terminal, code, expected);
    td_standard_enter(terminal, TD_IDLE);
}

static void take_function(struct td_terminal *terminal, uint8_t code, usec now)
{
    if (code == POLL)
        answer_poll(terminal, now);
    else if (code == SELECT)
        answer_select(terminal, now);
    else
        refuse(terminal, code, "space or @");
}

static void take_text(struct td_terminal *terminal, uint8_t code, usec now)
{
    if (terminal->standard.state == TD_SELECTED_AFTER_STX) {
        td_block_receive(terminal, TD_STX, NULL);
        td_standard_enter(terminal, TD_SELECTED);
    } else if (terminal->standard.block.part == TD_BETWEEN) {
        /* It is too soon to disturb the screen: STX may be the start of a poll. */
        if (code == TD_STX)
            td_standard_enter(terminal, TD_SELECTED_AFTER_STX);
        else
            refuse(terminal, code, "STX or EOT");
        return;
    }

    const uint8_t answer = td_block_receive(terminal, code, NULL);

    if (answer != TD_NOTHING && is_charged_with_reply(terminal))
        td_block_send_one(terminal, answer, now);
}

static void take_answer(struct td_terminal *terminal, uint8_t code, usec now)
{
    if (code == TD_ACK) {
        td_sent(terminal);
        td_standard_pass_on(terminal, now);
    } else if (code == TD_NAK) {
        send_message(terminal, now);
    } else if (code == TD_STX) {
        td_standard_enter(terminal, TD_ANSWERED_BY_STX);
    } else {
        td_standard_complain(terminal, code, "ACK, NAK, STX or EOT");
    }
}

static void begin_call(struct td_terminal *terminal, uint8_t code)
{
    if (terminal->standard.state == TD_ANSWERED_BY_STX && code == TD_EOT)
        td_sent(terminal);
    td_block_abandon(terminal);
    terminal->standard.call_length = 0;
    td_standard_enter(terminal, TD_ADDRESS);
}

static void receive(struct td_terminal *terminal, uint8_t byte, usec now)
{
    const struct td_standard *line = &terminal->standard;
    const uint8_t code = td_block_decode(terminal, byte, now);

    if (code == TD_NOTHING)
        return;
    if ((code == TD_EOT || code == TD_SOH) && line->block.part != TD_CHECK)
        begin_call(terminal, code);
    else if (line->state == TD_ADDRESS)
        take_address(terminal, code);
    else if (line->state == TD_ENQUIRY)
        take_function(terminal, code, now);
    else if (line->state == TD_SELECTED || line->state == TD_SELECTED_AFTER_STX)
        take_text(terminal, code, now);
    else if (line->state == TD_AWAITING_ANSWER)
        take_answer(terminal, code, now);
    else if (line->state == TD_ANSWERED_BY_STX)
        refuse(terminal, code, "the EOT of STX EOT");
    else if (line->state == TD_QUEUED && code == TD_ACK)
        answer_poll(terminal, now);
}

static void cancel(struct td_terminal *terminal, usec now)
{
    const enum td_state state = terminal->standard.state;

    (void)now;
    if (state == TD_AWAITING_ANSWER || state == TD_ANSWERED_BY_STX)
        td_standard_enter(terminal, TD_IDLE);
}

const struct td_procedure td_2260 = {
    .configure = configure,
    .reset = td_standard_reset,
    .receive = receive,
    .cancel = cancel,
};
