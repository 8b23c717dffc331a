/* The Burroughs standard line procedures, from the terminal's side. */
#ifndef TERMINAL_TD820_SIM_STANDARD_H
#define TERMINAL_TD820_SIM_STANDARD_H

#include "terminal/td820/sim/block.h"

enum td_state {
    TD_IDLE, /* on a multipoint line, until the next EOT */
    TD_ADDRESS,
    TD_ENQUIRY,
    TD_SELECTED,
    TD_QUEUED, /* group polled, behind a terminal that is nearer the data set */
    TD_BIDDING,
    TD_AWAITING_ANSWER,
    TD_ANSWERED_BY_STX, /* these two are the 2260's */
    TD_SELECTED_AFTER_STX,
};

struct td_standard {
    struct td_block block;
    char *group_select;
    char *group_poll;
    usec retry;
    bool may_doze; /* when it is idle, nothing but EOT concerns it */

    enum td_state state;
    uint8_t call[3]; /* AD1, AD2 and the function */
    int call_length;
    bool in_contention;
    uint8_t last_answer;
    usec retry_at;
};

bool td_standard_check_address(const char *address, struct error *error);

/* The 2260 look-alike shares these with the multipoint procedures. */
bool td_standard_is_made_of(const char *text, size_t length, char highest);
void td_standard_reset(struct td_terminal *terminal);
void td_standard_enter(struct td_terminal *terminal, enum td_state state);
/* Whether to answer a poll with a message now. If not, it queues or passes on. */
bool td_standard_take_turn(struct td_terminal *terminal, usec now);
void td_standard_pass_on(struct td_terminal *terminal, usec now);
void td_standard_complain(struct td_terminal *terminal, uint8_t code,
                          const char *expected);

extern const struct setting td_standard_options[];
extern const struct td_procedure td_multipoint;
extern const struct td_procedure td_dedicated;
extern const struct td_procedure td_switched;
extern const struct td_procedure td_2260;

#endif
