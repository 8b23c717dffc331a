/* The Burroughs standard line procedures, from the terminal's side. */
#ifndef SIM_TD820_STANDARD_H
#define SIM_TD820_STANDARD_H

#include "sim/td820_block.h"

enum td_state {
    TD_IDLE, /* on a multipoint line, until the next EOT */
    TD_ADDRESS,
    TD_ENQUIRY,
    TD_SELECTED,
    TD_QUEUED, /* group polled, behind a terminal that is nearer the data set */
    TD_BIDDING,
    TD_AWAITING_ANSWER,
};

struct td_standard {
    struct td_block block;
    char *group_select;
    char *group_poll;
    usec retry;

    enum td_state state;
    uint8_t call[3]; /* AD1, AD2 and the function */
    int call_length;
    bool in_contention;
    uint8_t last_answer;
    usec retry_at;
};

bool td_standard_check_address(const char *address, struct error *error);

extern const struct setting td_standard_options[];
extern const struct td_procedure td_multipoint;
extern const struct td_procedure td_dedicated;
extern const struct td_procedure td_switched;

#endif
