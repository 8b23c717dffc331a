/* The test as the host of simulated terminals, in literal bytes. */
#ifndef SUPPORT_SIM_HOST_H
#define SUPPORT_SIM_HOST_H

#include "sim/sim_line.h"
#include "support/test.h"

/* OPTIONS({"code", "ebcd"}, {"width", "80"}) */
#define OPTIONS(...) ((const struct setting_value[]){__VA_ARGS__, {0}})

/* As sim_line_new and sim_line_add, but a refusal fails the test. */
struct sim_line *sim_host_new(const char *terminal, bool fast);
struct sim *sim_host_add(struct sim_line *sim_line, const char *address,
                         const struct setting_value *options);

void sim_host_say(struct sim_line *sim_line, const char *hex, usec now);
/* What has been sent by now, in hex; a break is BREAK. It lasts until the next call. */
const char *sim_host_hear(struct sim_line *sim_line, usec now);

#endif
