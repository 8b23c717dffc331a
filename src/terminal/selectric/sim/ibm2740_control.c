/*
 * The IBM 2740 (A27-3002, "IBM 2740 Line Control" and "2740 Timing Considerations").
 *
 * Of the Model 2, which that manual does not cover, there is only the status character
 * before its answer to addressing; the one for "no paper" is a guess.
 */
#include "terminal/selectric/sim/ibm2740_control.h"

#include <ctype.h>
#include <string.h>

#include "code/pttc.h"

#define ANSWER_DELAY (330 * MILLISECOND)
#define ADDRESSING_DELAY (1780 * MILLISECOND)
#define HYPHEN_DELAY (135 * MILLISECOND)

uint8_t ibm2740_address_byte(const char *address)
{
    const int letter = tolower((unsigned char)address[0]);

    return strlen(address) == 1 && letter >= 'a' && letter <= 'z'
               ? pttc_encode(&pttc_bcd, (uint32_t)letter, false)
               : 0;
}

void ibm2740_enter(struct ibm2740 *terminal, enum mode mode)
{
    terminal->mode = mode;
    terminal->deadline = NEVER;
}

void ibm2740_enter_for(struct ibm2740 *terminal, enum mode mode, usec delay, usec now)
{
    terminal->mode = mode;
    terminal->deadline = now + sim_delay(&terminal->typewriter.sim, delay);
}

void ibm2740_enter_transmitting(struct ibm2740 *terminal, enum mode mode, usec now)
{
    terminal->mode = mode;
    terminal->deadline =
        terminal->procedure == CONTENTION ? NEVER : now + terminal->drop_out;
}

void ibm2740_stand_by(struct ibm2740 *terminal)
{
    terminal->typewriter.upper = false;
    ibm2740_enter(terminal, terminal->procedure == STATION_CONTROL ? NOT_SELECTED
                                                                   : CONTROL_RECEIVE);
}

static void begin_receiving(struct ibm2740 *terminal)
{
    terminal->received_sum = 0;
    terminal->block_bad = false;
    ibm2740_enter(terminal, RECEIVE_TEXT);
}

void ibm2740_begin_sending_block(struct ibm2740 *terminal, usec now)
{
    terminal->typewriter.sent_sum = 0;
    ibm2740_enter_transmitting(terminal, TRANSMIT_TEXT, now);
}

static void begin_transmitting(struct ibm2740 *terminal, usec now)
{
    terminal->bid = false;
    typewriter_send(&terminal->typewriter, PTTC_EOA, now);
    typewriter_start_motor(&terminal->typewriter, now);
    typewriter_pause(&terminal->typewriter);
    ibm2740_begin_sending_block(terminal, now);
}

/* What each mode does with a byte from the line. */

static void hear_not_selected(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    (void)now;
    if (terminal->mode == SKIPPING_LRC)
        ibm2740_enter(terminal, NOT_SELECTED);
    else if (byte == PTTC_EOT)
        ibm2740_enter(terminal, CONTROL_RECEIVE);
    else if (byte == PTTC_EOB && terminal->checking)
        ibm2740_enter(terminal, SKIPPING_LRC);
}

static void hear_point_to_point(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    if (byte == PTTC_EOA) {
        typewriter_start_motor(&terminal->typewriter, now);
        terminal->answers_checks = true;
        begin_receiving(terminal);
    } else if (byte == PTTC_ALL_CALL && terminal->procedure == TRANSMIT_CONTROL) {
        ibm2740_enter(terminal, POLLED);
    } else if (byte != PTTC_EOT && byte != PTTC_IDLE) {
        sim_complain(&terminal->typewriter.sim, "%02X was lost: no (D) came before it",
                     byte);
    }
}

static void hear_control(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    if (terminal->procedure != STATION_CONTROL)
        hear_point_to_point(terminal, byte, now);
    else if (byte == PTTC_EOA)
        ibm2740_enter(terminal, NOT_SELECTED);
    else if (byte == PTTC_SOA)
        ibm2740_enter(terminal, CONTROL_ADDRESS);
    else if (byte == ibm2740_address_byte(terminal->typewriter.sim.address))
        ibm2740_enter(terminal, POLLED);
}

static void hear_address(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    const bool own = byte == ibm2740_address_byte(terminal->typewriter.sim.address);
    const bool group = byte != 0 && byte == ibm2740_address_byte(terminal->group);
    const bool all = byte == PTTC_ALL_CALL;

    (void)now;
    if (byte == PTTC_EOT)
        ibm2740_enter(terminal, CONTROL_RECEIVE);
    else if (byte == PTTC_EOA)
        ibm2740_enter(terminal, NOT_SELECTED);
    else if (own || (group && terminal->group_master) ||
             (all && terminal->all_call_master))
        ibm2740_enter(terminal, ADDRESSED);
    else if ((group || all) && !terminal->no_paper)
        ibm2740_enter(terminal, SUBORDINATE);
}

static void hear_space(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    if (byte != PTTC_SPACE) {
        sim_complain(&terminal->typewriter.sim,
                     "%02X followed the address, not a space", byte);
        ibm2740_enter(terminal, CONTROL_RECEIVE);
    } else if (terminal->mode == POLLED) {
        ibm2740_enter_for(terminal, ANSWERING_POLL, ANSWER_DELAY, now);
    } else {
        ibm2740_enter_for(terminal, ANSWERING_ADDRESS, ADDRESSING_DELAY, now);
    }
}

static void hear_selected(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    (void)now;
    terminal->answers_checks = terminal->mode == SELECTED;
    if (byte == PTTC_EOA)
        begin_receiving(terminal);
    else if (byte == PTTC_EOT)
        ibm2740_enter(terminal, CONTROL_RECEIVE);
}

static void hear_text(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    if (byte == PTTC_EOT) {
        typewriter_end_text(&terminal->typewriter);
        ibm2740_enter(terminal, CONTROL_RECEIVE);
        return;
    }
    terminal->received_sum ^= byte;
    terminal->block_bad |= !pttc_parity_ok(byte);
    typewriter_receive(&terminal->typewriter, byte, now);
    if (byte == PTTC_EOB && terminal->checking)
        ibm2740_enter(terminal, RECEIVE_LRC);
    else if (byte == PTTC_EOB)
        sim_complain(&terminal->typewriter.sim, "(B) came, but checking is not fitted");
}

static void hear_lrc(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    usec delay = typewriter_ready_at(&terminal->typewriter, now) - now + ANSWER_DELAY;

    if ((byte ^ terminal->received_sum) & PTTC_DATA_BITS) {
        sim_complain(&terminal->typewriter.sim, "the LRC was %02X, not %02X", byte,
                     terminal->received_sum);
        terminal->block_bad = true;
    }
    if (terminal->block_bad) {
        typewriter_mark(&terminal->typewriter, '-');
        delay += HYPHEN_DELAY;
    }
    typewriter_pause(&terminal->typewriter);
    if (terminal->answers_checks)
        ibm2740_enter_for(terminal, ANSWERING_CHECK, delay, now);
    else
        begin_receiving(terminal);
}

static void hear_check_answer(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    if (byte == PTTC_YES) {
        ibm2740_begin_sending_block(terminal, now);
    } else if (byte == PTTC_EOA) {
        terminal->answers_checks = true;
        begin_receiving(terminal);
    } else {
        typewriter_mark(&terminal->typewriter, '-');
        terminal->typewriter.sim.bells++;
        ibm2740_enter_transmitting(terminal, TRANSMIT_LOCK, now);
    }
}

static void hear_out_of_turn(struct ibm2740 *terminal, uint8_t byte, usec now)
{
    (void)now;
    sim_complain(&terminal->typewriter.sim, "%02X was lost: it was the terminal's turn",
                 byte);
}

/* What each mode does when its time is up. */

static void answer_poll(struct ibm2740 *terminal, usec now)
{
    if (terminal->bid || terminal->procedure == TRANSMIT_CONTROL) {
        terminal->typewriter.sim.bells += terminal->procedure == TRANSMIT_CONTROL;
        begin_transmitting(terminal, now);
    } else {
        sim_send(&terminal->typewriter.sim, PTTC_NO, now);
        ibm2740_enter(terminal, CONTROL_RECEIVE);
    }
}

static void answer_address(struct ibm2740 *terminal, usec now)
{
    struct sim *sim = &terminal->typewriter.sim;

    if (terminal->model == 2)
        sim_send(sim, pttc_encode(&pttc_bcd, terminal->no_paper ? '8' : ' ', false),
                 now);
    sim_send(sim, terminal->no_paper ? PTTC_NO : PTTC_YES, now);
    sim->bells += terminal->no_paper;
    ibm2740_enter(terminal, terminal->no_paper ? CONTROL_ADDRESS : SELECTED);
}

static void answer_check(struct ibm2740 *terminal, usec now)
{
    sim_send(&terminal->typewriter.sim, terminal->block_bad ? PTTC_NO : PTTC_YES, now);
    begin_receiving(terminal);
}

static void time_out(struct ibm2740 *terminal, usec now)
{
    (void)now;
    ibm2740_stand_by(terminal);
}

static const struct mode_row {
    const char *lights;
    void (*hear)(struct ibm2740 *terminal, uint8_t byte, usec now);
    void (*expire)(struct ibm2740 *terminal, usec now);
} modes[MODES] = {
    [OFF] = {"POWER OFF", NULL, NULL},
    [WARMING_UP] = {"WARMING UP", NULL, time_out},
    [NOT_SELECTED] = {"STANDBY", hear_not_selected, NULL},
    [SKIPPING_LRC] = {"STANDBY", hear_not_selected, NULL},
    [CONTROL_RECEIVE] = {"STANDBY", hear_control, NULL},
    [POLLED] = {"STANDBY", hear_space, NULL},
    [ANSWERING_POLL] = {"STANDBY", hear_out_of_turn, answer_poll},
    [CONTROL_ADDRESS] = {"STANDBY", hear_address, NULL},
    [ADDRESSED] = {"STANDBY", hear_space, NULL},
    [ANSWERING_ADDRESS] = {"RECEIVE", hear_out_of_turn, answer_address},
    [SELECTED] = {"RECEIVE", hear_selected, NULL},
    [SUBORDINATE] = {"RECEIVE", hear_selected, NULL},
    [RECEIVE_TEXT] = {"RECEIVE", hear_text, NULL},
    [RECEIVE_LRC] = {"RECEIVE", hear_lrc, NULL},
    [ANSWERING_CHECK] = {"RECEIVE", hear_out_of_turn, answer_check},
    [TRANSMIT_TEXT] = {"TRANSMIT", hear_out_of_turn, time_out},
    [AWAITING_CHECK] = {"RECEIVE, LOCK", hear_check_answer, time_out},
    [TRANSMIT_LOCK] = {"TRANSMIT, LOCK", hear_out_of_turn, time_out},
};

void ibm2740_receive(struct sim *sim, uint8_t byte, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (modes[terminal->mode].hear != NULL)
        modes[terminal->mode].hear(terminal, byte & PTTC_BITS, now);
}

/* It has no break detector, and takes the space for a character with no bits. */
void ibm2740_receive_break(struct sim *sim, usec now)
{
    ibm2740_receive(sim, 0, now);
}

usec ibm2740_advance(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (terminal->deadline <= now)
        modes[terminal->mode].expire(terminal, now);
    if (terminal->bid && terminal->procedure == CONTENTION &&
        terminal->mode == CONTROL_RECEIVE)
        begin_transmitting(terminal, now);
    return typewriter_deadline(&terminal->typewriter, terminal->deadline, now);
}

const char *ibm2740_lights(const struct ibm2740 *terminal)
{
    return modes[terminal->mode].lights;
}
