/*
 * The TD820's point-to-point procedures (2553 2870, 3.7.4.2, tables 14 and 15). The
 * terminal has no timer: `retry` is how long its operator waits to press XMT again.
 */
#include "terminal/td820/sim/terminal.h"

static bool configure(struct td_terminal *terminal, struct error *error)
{
    const struct td_standard *line = &terminal->standard;

    td_block_configure(terminal);
    if (line->group_select[0] != '\0' || line->group_poll[0] != '\0')
        return error_set(error, "only procedure=multipoint has groups");
    return terminal->sim.address[0] == '\0' ||
           td_standard_check_address(terminal->sim.address, error);
}

static void go_idle(struct td_terminal *terminal)
{
    td_block_abandon(terminal);
    terminal->standard.state = TD_IDLE;
}

static void await(struct td_terminal *terminal, enum td_state state, usec now)
{
    terminal->standard.state = state;
    terminal->standard.retry_at =
        usec_later(now, terminal->sim.out.free_at) + terminal->standard.retry;
}

/* A bid; or after a message, a request for the answer to it. */
static void enquire(struct td_terminal *terminal, usec now)
{
    const bool has_sent = terminal->standard.state == TD_AWAITING_ANSWER;

    td_block_abandon(terminal);
    td_block_send_one(terminal, TD_ENQ, now);
    await(terminal, has_sent ? TD_AWAITING_ANSWER : TD_BIDDING, now);
}

/* While the host is master, the bid waits for its EOT. */
static void request(struct td_terminal *terminal, usec now)
{
    if (terminal->standard.state == TD_SELECTED)
        await(terminal, TD_SELECTED, now);
    else
        enquire(terminal, now);
}

static usec advance(struct td_terminal *terminal, usec now)
{
    if (terminal->mode != TD_TRANSMIT)
        return NEVER;
    if (terminal->standard.retry_at <= now)
        enquire(terminal, now);
    return terminal->standard.retry_at;
}

static void give_up(struct td_terminal *terminal, usec now)
{
    if (terminal->mode == TD_TRANSMIT && terminal->standard.state != TD_SELECTED) {
        td_block_send_one(terminal, TD_EOT, now);
        go_idle(terminal);
    }
}

static void hang_up(struct td_terminal *terminal, usec now)
{
    td_block_send(terminal, (const uint8_t[]){TD_DLE, TD_EOT}, 2, now);
    go_idle(terminal);
}

static void answer(struct td_terminal *terminal, uint8_t code, usec now)
{
    terminal->standard.last_answer = code;
    td_block_send_one(terminal, code, now);
}

static void as_slave(struct td_terminal *terminal, uint8_t code, usec now)
{
    struct td_standard *line = &terminal->standard;

    if (code == TD_ENQ && line->block.part != TD_CHECK) {
        const bool whole = line->block.part == TD_BETWEEN;

        td_block_abandon(terminal);
        answer(terminal, whole ? line->last_answer : TD_NAK, now);
    } else if (line->block.part != TD_BETWEEN || code == TD_SOH || code == TD_STX) {
        const uint8_t result = td_block_receive(terminal, code, NULL);

        line->last_answer = TD_NAK;
        if (result == TD_ACK || result == TD_NAK)
            answer(terminal, result, now);
    } else if (code != TD_DLE) {
        line->last_answer = TD_NAK;
        sim_complain(&terminal->sim, "%02X came in place of a message", code & 0x7F);
    }
}

/* The host's own bid gets no answer: of two that bid at once, the host yields. */
static void as_master(struct td_terminal *terminal, uint8_t code, usec now)
{
    const bool bidding = terminal->standard.state == TD_BIDDING;

    if (code == (bidding ? TD_ACK : TD_NAK)) {
        td_block_send_message(terminal, now);
        await(terminal, TD_AWAITING_ANSWER, now);
    } else if (code == TD_ACK) {
        td_block_acknowledged(terminal);
        td_block_send_one(terminal, TD_EOT, now);
        go_idle(terminal);
    }
}

static void receive(struct td_terminal *terminal, uint8_t byte, usec now)
{
    struct td_standard *line = &terminal->standard;
    const uint8_t code = td_block_decode(terminal, byte, now);

    if (code == TD_NOTHING)
        return;
    if (code == TD_EOT && line->block.part != TD_CHECK) {
        if (line->state == TD_SELECTED)
            line->retry_at = now;
        go_idle(terminal);
    } else if (line->state == TD_SELECTED) {
        as_slave(terminal, code, now);
    } else if (line->state != TD_IDLE) {
        as_master(terminal, code, now);
    } else if (code == TD_ENQ) {
        line->state = td_offer(terminal) ? TD_SELECTED : TD_IDLE;
        answer(terminal, line->state == TD_SELECTED ? TD_ACK : TD_NAK, now);
    }
}

const struct td_procedure td_dedicated = {configure, td_standard_reset, receive,
                                          request,   give_up,           advance};
const struct td_procedure td_switched = {configure, td_standard_reset, receive,
                                         request,   hang_up,           advance};
