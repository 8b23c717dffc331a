/*
 * A party line: simulated terminals on one circuit, each with an operator who types
 * as fast as the line allows and waits while the keyboard is locked. Terminals hear
 * the host, but not each other.
 *
 * After any call, call party_advance, and party_take until it has nothing.
 */
#ifndef SIM_PARTY_H
#define SIM_PARTY_H

#include "sim/sim.h"
#include "sim/typist.h"

struct party;

/* A fast line has no character times or answer delays. Missing idles still count. */
struct party *party_new(const struct sim_type *type, bool fast);
void party_free(struct party *party);

/* Before the first party_connect. `address` is "" for none; `options` may be NULL. */
struct sim *party_add(struct party *party, const char *address,
                      const struct setting_value *options, struct error *error);
size_t party_size(const struct party *party);
struct sim *party_station(const struct party *party, size_t place);
struct sim *party_find(const struct party *party, const char *address);

/* It starts unconnected. Terminals keep their state meanwhile, and operators wait. */
void party_connect(struct party *party, bool connected, usec now);

/* From the host. Each byte arrives at least a character time after the one before. */
void party_receive(struct party *party, const uint8_t *bytes, size_t length, usec now);
void party_receive_break(struct party *party, usec now);
/* How many have yet to arrive. The caller bounds this. */
size_t party_backlog(const struct party *party);

/* Does all that is due, each thing at its own moment; returns the next deadline. */
usec party_advance(struct party *party, usec now);
/* The next byte or break for the host, up to the time of the last party_advance. */
bool party_take(struct party *party, struct cable_symbol *symbol);

/* These four are false, and do nothing, if the type-ahead has no room for it all. */
bool party_type(struct party *party, struct sim *sim, const char *text, usec now);
/* Types the text with whatever other keys it takes to send it as a line. */
bool party_enter(struct party *party, struct sim *sim, const char *text, usec now);
/* Fills in a form and sends it; tabs part the values. Also false if it has no forms. */
bool party_fill(struct party *party, struct sim *sim, const char *values, usec now);
/* Also false if the terminal has no such key. */
bool party_press(struct party *party, struct sim *sim, const char *name, usec now);

/* For a type that takes guests. NULL leaves the station switched off, awaiting one. */
void party_seat(struct party *party, struct sim *sim, const struct sim_guest *guest,
                usec now);
/* A record from the station's guest. */
void party_relay(struct party *party, struct sim *sim, const struct buffer *record,
                 usec now);

size_t party_typed_ahead(const struct party *party, const struct sim *sim);
void party_forget_typed(struct party *party, const struct sim *sim);
/* Whether every keystroke has been typed, and all that it made has gone. */
bool party_all_sent(const struct party *party);

#endif
