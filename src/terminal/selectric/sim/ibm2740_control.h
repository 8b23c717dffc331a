/* The 2740's line control, for ibm2740.c, which has its options and keyboard. */
#ifndef TERMINAL_SELECTRIC_SIM_IBM2740_CONTROL_H
#define TERMINAL_SELECTRIC_SIM_IBM2740_CONTROL_H

#include "terminal/selectric/sim/typewriter.h"

enum procedure {
    STATION_CONTROL,
    CONTENTION,
    TRANSMIT_CONTROL,
};

enum mode {
    OFF,
    WARMING_UP,
    NOT_SELECTED,
    SKIPPING_LRC, /* another station's, which may look like (C) */
    CONTROL_RECEIVE,
    POLLED,
    ANSWERING_POLL,
    CONTROL_ADDRESS,
    ADDRESSED,
    ANSWERING_ADDRESS,
    SELECTED,
    SUBORDINATE, /* selected with a group, for which another station answers */
    RECEIVE_TEXT,
    RECEIVE_LRC,
    ANSWERING_CHECK,
    TRANSMIT_TEXT,
    AWAITING_CHECK,
    TRANSMIT_LOCK,
    MODES
};

struct ibm2740 {
    struct typewriter typewriter;
    enum procedure procedure;
    bool checking;
    bool auto_eob;
    int model;
    char *group;
    bool group_master;
    bool all_call_master;
    usec drop_out;

    enum mode mode;
    usec deadline; /* when the mode ends by itself */
    bool bid;
    bool no_paper;
    bool answers_checks;
    bool block_bad;
    uint8_t received_sum;
};

/* An address keeps its BCD bits whatever the print element. 0 if it is not a letter. */
uint8_t ibm2740_address_byte(const char *address);

void ibm2740_enter(struct ibm2740 *terminal, enum mode mode);
/* For a time that a fast terminal skips. */
void ibm2740_enter_for(struct ibm2740 *terminal, enum mode mode, usec delay, usec now);
/* Until the terminal drops out. */
void ibm2740_enter_transmitting(struct ibm2740 *terminal, enum mode mode, usec now);
void ibm2740_stand_by(struct ibm2740 *terminal);
void ibm2740_begin_sending_block(struct ibm2740 *terminal, usec now);

void ibm2740_receive(struct sim *sim, uint8_t byte, usec now);
void ibm2740_receive_break(struct sim *sim, usec now);
usec ibm2740_advance(struct sim *sim, usec now);
const char *ibm2740_lights(const struct ibm2740 *terminal);

#endif
