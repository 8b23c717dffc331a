/* The test as the host of simulated terminals, in literal bytes. */
#ifndef SUPPORT_PARTY_LINE_H
#define SUPPORT_PARTY_LINE_H

#include "sim/party.h"
#include "support/test.h"

/* OPTIONS({"code", "ebcd"}, {"width", "80"}) */
#define OPTIONS(...) ((const struct setting_value[]){__VA_ARGS__, {0}})

/* As party_new and party_add, but a refusal fails the test. */
struct party *party_line_new(const char *terminal, bool fast);
struct sim *party_line_add(struct party *party, const char *address,
                           const struct setting_value *options);

void party_line_say(struct party *party, const char *hex, usec now);
/* What has been sent by now, in hex; a break is BREAK. It lasts until the next call. */
const char *party_line_hear(struct party *party, usec now);

#endif
