#include "discipline/modem.h"
#include "support/test.h"

#define MS MILLISECOND
#define BOTH (MODEM_DTR | MODEM_RTS)

static struct modem modem;
static struct modem_view view;
static usec now, next;

static void look(void)
{
    next = modem_advance(&modem, &view, now);
    ck_assert_int_gt(next, now);
}

/* The modem is consulted only when it has asked to be. */
static void pass(usec time)
{
    const usec end = now + time;

    while (next <= end) {
        now = next;
        look();
    }
    now = end;
}

static void begin(struct modem_options options, bool polled, unsigned signals)
{
    options.signal_loss = 500 * MS;
    options.dtr_drop = 2 * SECOND;
    modem_init(&modem, &options, &(struct modem_port){10 * MS, 2 * MS, polled});
    view = (struct modem_view){.signals = signals};
    look();
}

static void output(bool waiting, usec unsent)
{
    view.waiting = waiting;
    view.unsent = unsent;
    look();
}

TEST(an_idle_port_is_polled_only_to_watch_for_a_call)
{
    static const struct modem_options quiet[] = {
        {0}, {.turnaround = true}, {.rts_cts = true}};

    for (size_t i = 0; i < COUNT(quiet); i++) {
        begin(quiet[i], true, 0);
        ck_assert(modem.connected);
        ck_assert_int_eq(next, NEVER);
    }
    begin((struct modem_options){.mode = MODEM_MODE_DIAL_UP}, false, 0);
    ck_assert_int_eq(next, NEVER);
}

TEST(a_call_survives_a_short_loss_of_carrier_and_not_a_long_one)
{
    begin((struct modem_options){.mode = MODEM_MODE_DIAL_UP}, true, MODEM_DSR);
    ck_assert(!modem.connected && modem.driven == BOTH);
    for (int i = 0; i < 3; i++) {
        view.signals = MODEM_CARRIER;
        pass(100 * MS);
        view.signals = 0;
        pass(500 * MS);
        ck_assert(modem.connected);
    }
    pass(100 * MS);
    ck_assert(!modem.connected && modem.driven == MODEM_RTS);
    pass(2 * SECOND);
    ck_assert(!modem.connected && modem.driven == BOTH);
}

TEST(a_hang_up_keeps_dtr_down_whatever_carrier_does)
{
    begin((struct modem_options){.mode = MODEM_MODE_DIAL_UP}, true, MODEM_CARRIER);
    modem_hang_up(&modem, now);
    look();
    pass(2 * SECOND - 1);
    ck_assert(!modem.connected && modem.driven == MODEM_RTS);
    pass(1);
    ck_assert(modem.connected && modem.driven == BOTH);
}

TEST_EACH(turnaround_waits_for_cts_and_then_for_the_last_character, 2)
{
    static const struct modem_options options[] = {
        {.mode = MODEM_MODE_TERMINAL},
        {.mode = MODEM_MODE_DIAL_UP, .turnaround = true}};

    begin(options[_i], true, MODEM_DSR | MODEM_CTS);
    ck_assert(modem.connected && modem.driven == MODEM_DTR);
    output(true, 0);
    ck_assert(!modem.clear && modem.driven == BOTH);
    view.signals = MODEM_DSR;
    pass(200 * MS);
    ck_assert(!modem.clear);
    view.signals |= MODEM_CTS;
    pass(5 * MS);
    ck_assert(modem.clear);
    output(false, 50 * MS);
    pass(SECOND);
    ck_assert(modem.behind && modem.driven == BOTH);
    output(false, 0);
    pass(11 * MS);
    ck_assert(!modem.behind && modem.driven == BOTH);
    pass(MS);
    ck_assert_uint_eq(modem.driven, MODEM_DTR);
}

TEST(modem_mode_grants_a_request_and_sends_only_after_it)
{
    begin((struct modem_options){.mode = MODEM_MODE_MODEM}, true, MODEM_DSR);
    ck_assert_uint_eq(modem.driven, MODEM_DTR);
    view.signals |= MODEM_CTS;
    pass(20 * MS);
    output(true, 0);
    ck_assert(!modem.clear && modem.driven == BOTH);
    view.signals = MODEM_DSR;
    pass(5 * MS);
    ck_assert(modem.clear && modem.driven == MODEM_DTR);
}

TEST(ignore_mode_drops_rts_to_send_and_set_mode_never_does)
{
    begin((struct modem_options){.mode = MODEM_MODE_IGNORE}, true, MODEM_DSR);
    ck_assert_uint_eq(modem.driven, BOTH);
    output(true, 0);
    ck_assert(modem.clear && modem.driven == MODEM_DTR);
    output(false, 0);
    pass(12 * MS);
    ck_assert_uint_eq(modem.driven, BOTH);

    begin((struct modem_options){.mode = MODEM_MODE_SET}, true, MODEM_DSR);
    output(true, 0);
    ck_assert(modem.clear && modem.driven == BOTH);
}

TEST(flow_control_holds_output_until_the_port_has_caught_up)
{
    begin((struct modem_options){.rts_cts = true}, true, 0);
    output(true, 0);
    pass(5 * SECOND);
    ck_assert(!modem.clear && modem.behind && modem.stalled);
    view.signals = MODEM_CTS;
    output(true, 200 * MS);
    ck_assert(!modem.clear);
    output(true, 100 * MS);
    ck_assert(modem.clear && !modem.stalled);
    output(false, 110 * MS);
    ck_assert(modem.behind);
    output(false, 10 * MS);
    ck_assert(!modem.behind && next == NEVER);
}
