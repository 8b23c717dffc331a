/* The options and keyboard of the IBM 2740 (A27-3002). */
#include "terminal/selectric/sim/ibm2740.h"

#include "code/pttc.h"
#include "terminal/selectric/sim/ibm2740_control.h"

#define WARM_UP SECOND
#define STATION_CONTROL_WARM_UP (16 * SECOND)

static const char *const procedures[] = {"station-control", "contention",
                                         "transmit-control", NULL};

#define FIELD(name) offsetof(struct ibm2740, name)

static const struct setting options[] = {
    {"code", SETTING_CHOICE, FIELD(typewriter.code), .initial = "bcd",
     .choices = typewriter_text_codes},
    {"speed", SETTING_SPEED, FIELD(typewriter.sim.framing.speed), .initial = "134.5"},
    {"procedure", SETTING_CHOICE, FIELD(procedure), .choices = procedures},
    {"checking", SETTING_FLAG, FIELD(checking), .initial = "no"},
    {"auto-eob", SETTING_FLAG, FIELD(auto_eob), .initial = "no"},
    {"model", SETTING_NUMBER, FIELD(model), .initial = "1", .least = 1, .most = 2},
    {"group", SETTING_TEXT, FIELD(group), .initial = ""},
    {"group-master", SETTING_FLAG, FIELD(group_master), .initial = "no"},
    {"all-call-master", SETTING_FLAG, FIELD(all_call_master), .initial = "no"},
    {"drop-out", SETTING_DURATION, FIELD(drop_out), .initial = "15s",
     .least = MILLISECOND, .most = DAY},
    {"typewriter", SETTING_TABLE, FIELD(typewriter), .table = typewriter_options},
    {0},
};

static bool check_options(const struct ibm2740 *terminal, struct error *error)
{
    const char *address = terminal->typewriter.sim.address;
    const bool grouped = terminal->group[0] != '\0';

    if (terminal->auto_eob && !terminal->checking)
        return error_set(error, "auto-eob needs checking=yes");
    if (terminal->group_master && !grouped)
        return error_set(error, "group-master needs a group");
    if (grouped && ibm2740_address_byte(terminal->group) == 0)
        return error_set(error, "group is one letter, not \"%s\"", terminal->group);
    if (terminal->procedure != STATION_CONTROL)
        return (address[0] == '\0' && !grouped && !terminal->all_call_master) ||
               error_set(error, "only procedure=station-control has addresses");
    if (address[0] == '\0')
        return error_set(error, "a 2740 with station control needs an address, A to Z");
    return ibm2740_address_byte(address) != 0 ||
           error_set(error, "a 2740's address is one letter, not \"%s\"", address);
}

static bool configure(struct sim *sim, struct error *error)
{
    static const char *const bid[] = {"bid", NULL};
    static const char *const eot[] = {"eot", NULL};
    static const char *const eob_eot[] = {"eob", "eot", NULL};
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    typewriter_configure(&terminal->typewriter);
    sim->before_line = bid;
    sim->after_line = terminal->checking && !terminal->auto_eob ? eob_eot : eot;
    terminal->mode = WARMING_UP;
    return check_options(terminal, error);
}

/* It was switched on long before it had a line. */
static void start(struct sim *sim, usec now)
{
    (void)now;
    ibm2740_stand_by((struct ibm2740 *)sim);
}

static enum sim_stroke press_eob(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (terminal->bid || terminal->mode == AWAITING_CHECK)
        return SIM_LOCKED;
    if (terminal->mode == TRANSMIT_TEXT && terminal->checking) {
        typewriter_send(&terminal->typewriter, PTTC_EOB, now);
        sim_send(sim, terminal->typewriter.sent_sum, now);
        ibm2740_enter_transmitting(terminal, AWAITING_CHECK, now);
    }
    return SIM_DONE;
}

static enum sim_stroke type(struct sim *sim, uint32_t character, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (terminal->mode != TRANSMIT_TEXT)
        return SIM_LOCKED;
    if (typewriter_type(&terminal->typewriter, character, now) == SIM_BUSY)
        return SIM_BUSY;
    ibm2740_enter_transmitting(terminal, TRANSMIT_TEXT, now);
    return character == '\n' && terminal->auto_eob ? press_eob(sim, now) : SIM_DONE;
}

static enum sim_stroke press_bid(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    (void)now;
    if (terminal->bid || terminal->mode == OFF || terminal->mode == AWAITING_CHECK ||
        terminal->mode == TRANSMIT_LOCK)
        return SIM_LOCKED;
    terminal->bid =
        terminal->mode != TRANSMIT_TEXT && terminal->procedure != TRANSMIT_CONTROL;
    return SIM_DONE;
}

static enum sim_stroke press_eot(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (terminal->bid || terminal->mode == AWAITING_CHECK)
        return SIM_LOCKED;
    if (terminal->mode == TRANSMIT_TEXT || terminal->mode == TRANSMIT_LOCK) {
        typewriter_send(&terminal->typewriter, PTTC_EOT, now);
        ibm2740_enter(terminal, CONTROL_RECEIVE);
    }
    return SIM_DONE;
}

static enum sim_stroke press_restart(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    if (terminal->mode == TRANSMIT_LOCK)
        ibm2740_begin_sending_block(terminal, now);
    return SIM_DONE;
}

static enum sim_stroke press_power(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;
    const usec warm_up =
        terminal->procedure == STATION_CONTROL ? STATION_CONTROL_WARM_UP : WARM_UP;

    terminal->bid = false;
    if (terminal->mode == OFF)
        ibm2740_enter_for(terminal, WARMING_UP, warm_up, now);
    else
        ibm2740_enter(terminal, OFF);
    return SIM_DONE;
}

/* Takes the paper out, or puts it back: the manual's "status". */
static enum sim_stroke press_paper(struct sim *sim, usec now)
{
    struct ibm2740 *terminal = (struct ibm2740 *)sim;

    (void)now;
    terminal->no_paper = !terminal->no_paper;
    if (terminal->no_paper && terminal->mode == RECEIVE_TEXT)
        ibm2740_stand_by(terminal);
    return SIM_DONE;
}

static void status(const struct sim *sim, struct buffer *text)
{
    const struct ibm2740 *terminal = (const struct ibm2740 *)sim;

    buffer_printf(text, "%s%s%s", ibm2740_lights(terminal),
                  terminal->bid ? ", BID" : "", terminal->no_paper ? ", NO PAPER" : "");
}

static const struct sim_key keys[] = {
    {"bid", 'B', true, .press = press_bid},
    {"eob", 'E', false, .press = press_eob},
    {"eot", 'D', false, .press = press_eot},
    {"restart", 'R', true, .press = press_restart},
    {"power", 'P', true, .press = press_power},
    {"paper", 'O', true, .press = press_paper},
    {0},
};

const struct sim_type sim_2740 = {
    .name = "2740",
    .size = sizeof(struct ibm2740),
    .options = options,
    .keys = keys,
    .configure = configure,
    .start = start,
    .receive = ibm2740_receive,
    .receive_break = ibm2740_receive_break,
    .type = type,
    .advance = ibm2740_advance,
    .show = typewriter_show,
    .status = status,
};
