/* What the TD820's Burroughs procedures and its 2260 look-alike have in common. */
#include "terminal/td820/sim/standard.h"

#include <string.h>

#include "terminal/td820/sim/terminal.h"

static const char *const numberings[] = {"no", "yes", "01", "@A", NULL};

#define FIELD(name) offsetof(struct td_standard, name)

const struct setting td_standard_options[] = {
    {"transmission-numbers", SETTING_CHOICE, FIELD(block.numbering),
     .choices = numberings},
    {"synchronous", SETTING_FLAG, FIELD(block.synchronous), .initial = "no"},
    {"group-select", SETTING_TEXT, FIELD(group_select), .initial = ""},
    {"group-poll", SETTING_TEXT, FIELD(group_poll), .initial = ""},
    {"retry", SETTING_DURATION, FIELD(retry), .initial = "4s", .least = MILLISECOND,
     .most = DAY},
    {0},
};

bool td_standard_is_made_of(const char *text, size_t length, char highest)
{
    for (const char *at = text; *at != '\0'; at++)
        if (*at < ' ' || *at > highest)
            return false;
    return strlen(text) == length;
}

bool td_standard_check_address(const char *address, struct error *error)
{
    return td_standard_is_made_of(address, 2, '~') ||
           error_set(error,
                     "a td820's address is two characters, such as 1A, not \"%s\"",
                     address);
}

void td_standard_enter(struct td_terminal *terminal, enum td_state state)
{
    terminal->standard.state = state;
    terminal->sim.dozing = state == TD_IDLE && terminal->standard.may_doze;
}

void td_standard_reset(struct td_terminal *terminal)
{
    struct td_block *block = &terminal->standard.block;

    *block = (struct td_block){.synchronous = block->synchronous,
                               .numbering = block->numbering};
    terminal->standard.in_contention = false;
    td_standard_enter(terminal, TD_IDLE);
}

/* A terminal that is sending blocks Clear-to-Send from those beyond it. */
static bool is_clear_to_send(const struct td_terminal *terminal)
{
    for (const struct sim *sim = terminal->sim.nearer; sim != NULL; sim = sim->nearer)
        if (((const struct td_terminal *)sim)->standard.state == TD_AWAITING_ANSWER)
            return false;
    return true;
}

/* Those beyond it have yet to hear the byte that this one is acting on. */
static bool has_request_beyond(const struct td_terminal *terminal)
{
    for (const struct sim *sim = terminal->sim.further; sim != NULL;
         sim = sim->further) {
        const struct td_terminal *other = (const struct td_terminal *)sim;

        if (other->standard.state == TD_QUEUED || other->standard.state == TD_ENQUIRY)
            return true;
    }
    return false;
}

/* Whoever finds that nobody else wants the line ends the poll. */
void td_standard_pass_on(struct td_terminal *terminal, usec now)
{
    td_standard_enter(terminal, TD_IDLE);
    if (is_clear_to_send(terminal) && !has_request_beyond(terminal))
        td_block_send_one(terminal, TD_EOT, now);
}

bool td_standard_take_turn(struct td_terminal *terminal, usec now)
{
    if (terminal->mode != TD_TRANSMIT)
        td_standard_pass_on(terminal, now);
    else if (is_clear_to_send(terminal))
        return true;
    else
        td_standard_enter(terminal, TD_QUEUED);
    return false;
}

void td_standard_complain(struct td_terminal *terminal, uint8_t code,
                          const char *expected)
{
    if (code != TD_GARBLED)
        sim_complain(&terminal->sim, "%02X came in place of %s", code, expected);
}
