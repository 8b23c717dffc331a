/* 2553 2870, 3.7.4.1. That a group's own character stands where BSL would is inferred.
 */
#include "terminal/td820/line/dialect.h"

#include <stdio.h>

#include "terminal/td820/line/exchange.h"
#include "terminal/td820/line/roster.h"

static void call(struct burroughs_exchange *exchange, uint8_t function)
{
    burroughs_call(exchange->line, exchange->address, function);
}

static uint8_t choose_function(const struct burroughs *line,
                               const struct blocks *blocks)
{
    const struct station_settings *settings = blocks->station->settings;

    if (settings->role == ROLE_WHOLE_LINE)
        return BURROUGHS_BSL;
    if (settings->role == ROLE_GROUP)
        return (uint8_t)settings->address[0];
    /* One that has refused is asked first: that sounds its alarm only once. */
    if (line->options->fast_select && blocks->refusal == NULL)
        return BURROUGHS_FSL;
    return BURROUGHS_SEL;
}

static bool acknowledge(struct burroughs *line)
{
    burroughs_say(line, ASCII_ACK);
    return true;
}

/* A request is a poll without its EOT. */
static bool is_own_call(const struct burroughs *line, enum frame_kind kind)
{
    (void)line;
    return kind == FRAME_REQUEST;
}

static bool poll_group(const struct burroughs *line, const struct station *station,
                       char address[ADDRESS_SIZE])
{
    const struct burroughs_station_options *options = station->settings->options;

    (void)line;
    if (options->group_poll == NULL)
        return false;
    snprintf(address, ADDRESS_SIZE, "%s", options->group_poll);
    return true;
}

static const char *address_group(const struct circuit *circuit,
                                 const struct station *group, size_t turn,
                                 char address[ADDRESS_SIZE])
{
    const char *spokesman = burroughs_roster_spokesman(circuit, group, turn);

    if (spokesman == NULL)
        return burroughs_no_spokesman;
    snprintf(address, ADDRESS_SIZE, "%s", spokesman);
    return NULL;
}

const struct burroughs_dialect burroughs_dialect_standard = {
    .call = call,
    .choose_function = choose_function,
    .add_message = burroughs_add_message,
    .acknowledge = acknowledge,
    .is_own_call = is_own_call,
    .poll_group = poll_group,
    .address_group = address_group,
    .may_hear = burroughs_roster_may_hear,
};
