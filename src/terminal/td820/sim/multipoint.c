/* The TD820's multipoint procedures (2553 2870, 3.7.4.1, tables 7 to 13). */
#include <string.h>

#include "terminal/td820/sim/terminal.h"

static bool configure(struct td_terminal *terminal, struct error *error)
{
    struct td_standard *line = &terminal->standard;

    td_block_configure(terminal);
    line->may_doze = !line->block.synchronous; /* or it must go on counting SYN */
    terminal->sim.waking_byte = td_block_encode(&line->block, TD_EOT);
    if (line->group_select[0] != '\0' &&
        !td_standard_is_made_of(line->group_select, 1, 'o'))
        return error_set(error, "group-select is one character, from space to o");
    if (line->group_poll[0] != '\0' &&
        !td_standard_is_made_of(line->group_poll, 2, 'o'))
        return error_set(error, "group-poll is two characters, from space to o");
    return td_standard_check_address(terminal->sim.address, error);
}

static bool is_called(const struct td_terminal *terminal, const char *address)
{
    return address[0] != '\0' && memcmp(terminal->standard.call, address, 2) == 0;
}

static void send_message(struct td_terminal *terminal, usec now)
{
    td_block_send_message(terminal, now);
    td_standard_enter(terminal, TD_AWAITING_ANSWER);
}

static void answer_poll(struct td_terminal *terminal, usec now)
{
    if (td_standard_take_turn(terminal, now))
        send_message(terminal, now);
}

static void request(struct td_terminal *terminal, usec now)
{
    const uint8_t *address = (const uint8_t *)terminal->sim.address;

    if (terminal->standard.in_contention && terminal->mode == TD_TRANSMIT)
        td_block_send(terminal,
                      (const uint8_t[]){address[0], address[1], TD_POL, TD_ENQ}, 4,
                      now);
}

static void cancel(struct td_terminal *terminal, usec now)
{
    (void)now;
    if (terminal->standard.state == TD_AWAITING_ANSWER)
        td_standard_enter(terminal, TD_IDLE);
}

static void take_call(struct td_terminal *terminal, usec now)
{
    struct td_standard *line = &terminal->standard;
    const uint8_t function = line->call[2];
    const bool mine = is_called(terminal, terminal->sim.address);

    td_standard_enter(terminal, TD_IDLE);
    if (function == TD_CON && line->call[0] == 0 && line->call[1] == 0) {
        line->in_contention = true;
        if (line->asks_at_con)
            request(terminal, now);
    } else if ((function == TD_POL &&
                (mine || is_called(terminal, line->group_poll))) ||
               (function == TD_SEL && mine)) {
        td_standard_enter(terminal, TD_ENQUIRY);
    } else if (function == TD_BSL ||
               (function != 0 && function == (uint8_t)line->group_select[0])) {
        td_alert(terminal);
        td_standard_enter(terminal, TD_SELECTED);
    } else if (function == TD_FSL && mine) {
        td_offer(terminal);
        td_standard_enter(terminal, TD_SELECTED);
    } else if (mine) {
        td_standard_complain(terminal, function, "POL, SEL, FSL, BSL or its GSL");
    }
}

static void take_enquiry(struct td_terminal *terminal, uint8_t code, usec now)
{
    if (code != TD_ENQ) {
        td_standard_complain(terminal, code, "ENQ");
        td_standard_enter(terminal, TD_IDLE);
    } else if (terminal->standard.call[2] == TD_POL) {
        answer_poll(terminal, now);
    } else {
        const bool ready = td_offer(terminal);

        td_block_send_one(terminal, ready ? TD_ACK : TD_NAK, now);
        td_standard_enter(terminal, ready ? TD_SELECTED : TD_IDLE);
    }
}

/* Only after SEL may a message be repeated without a new call. */
static void take_message(struct td_terminal *terminal, uint8_t code, usec now)
{
    const uint8_t *call = terminal->standard.call;
    const uint8_t answer = td_block_receive(terminal, code, call);

    if (answer == TD_NOTHING)
        return;
    if (answer != TD_GARBLED && is_called(terminal, terminal->sim.address))
        td_block_send_one(terminal, answer, now);
    if (answer == TD_GARBLED || call[2] != TD_SEL)
        td_standard_enter(terminal, TD_IDLE);
}

static void take_answer(struct td_terminal *terminal, uint8_t code, usec now)
{
    if (code == TD_ACK) {
        td_block_acknowledged(terminal);
        td_standard_pass_on(terminal, now);
    } else if (code == TD_NAK) {
        send_message(terminal, now);
    } else {
        td_standard_complain(terminal, code, "ACK, NAK or EOT");
    }
}

static void receive(struct td_terminal *terminal, uint8_t byte, usec now)
{
    struct td_standard *line = &terminal->standard;
    const uint8_t code = td_block_decode(terminal, byte, now);

    if (code == TD_NOTHING)
        return;
    if (code == TD_EOT && line->block.part != TD_CHECK) {
        td_block_abandon(terminal);
        line->call_length = 0;
        line->in_contention = false;
        td_standard_enter(terminal, TD_ADDRESS);
    } else if (line->state == TD_ADDRESS) {
        line->call[line->call_length++] = code;
        if (line->call_length == sizeof line->call)
            take_call(terminal, now);
    } else if (line->state == TD_ENQUIRY) {
        take_enquiry(terminal, code, now);
    } else if (line->state == TD_SELECTED) {
        take_message(terminal, code, now);
    } else if (line->state == TD_AWAITING_ANSWER) {
        take_answer(terminal, code, now);
    } else if (line->state == TD_QUEUED && code == TD_ACK) {
        answer_poll(terminal, now);
    }
}

const struct td_procedure td_multipoint = {
    .configure = configure,
    .reset = td_standard_reset,
    .receive = receive,
    .request = request,
    .cancel = cancel,
};
