/*
 * The TD820's IBM 2260 look-alike procedure: 2553 2870, 3.7.6.1, tables 16 (poll),
 * 17 (select) and 18 (group poll). Inferred: that a message ends ETX LRC, that an idle
 * terminal says EOT, and that NAK and a selection go as in the standard procedure.
 */
#include <string.h>

#include "terminal/td820/line/exchange.h"
#include "terminal/td820/line/multipoint.h"
#include "terminal/td820/line/poll_part.h"
#include "terminal/td820/line/sift.h"

enum {
    POLL = ' ',
    SELECT = '@',
    EVERY_DEVICE = ASCII_DEL, /* as AD2 */
    CALL_LENGTH = BURROUGHS_ADDRESS_LENGTH + 1,
};

enum acknowledgement {
    BY_ACK,
    BY_STX_EOT,
    BY_STX_EOT_EOT,
};

struct ibm2260_options {
    struct burroughs_options common; /* first, for the code that is shared */
    enum acknowledgement acknowledgement;
    bool group_poll;
};

#define FIELD(name) offsetof(struct ibm2260_options, name)

static const char *const acknowledgements[] = {"ack", "stx-eot", "stx-eot-eot", NULL};

static const struct setting line_settings[] = {
    {"poll", SETTING_TABLE, FIELD(common.poll), .table = poll_settings},
    {"link", SETTING_TABLE, FIELD(common.link), .table = datalink_settings},
    {"acknowledge", SETTING_CHOICE, FIELD(acknowledgement), "ack",
     .choices = acknowledgements},
    {"group-poll", SETTING_FLAG, FIELD(group_poll), .initial = "no"},
    {0},
};

static const struct ibm2260_options *options_of(const struct burroughs *line)
{
    return line->circuit->settings->options;
}

/* After STX EOT a terminal waits for a call that begins with STX (table 16, note 9).
 * But such a call is itself an STX EOT, so when a terminal may be waiting to hear
 * about a message that we do not have, bare EOTs go first. */
static void call(struct burroughs_exchange *exchange, uint8_t function)
{
    static const uint8_t eots[] = {ASCII_EOT, ASCII_EOT, ASCII_EOT};
    static const uint8_t stx = ASCII_STX;
    const uint8_t request[CALL_LENGTH] = {(uint8_t)exchange->address[0],
                                          (uint8_t)exchange->address[1],
                                          function == BURROUGHS_POL ? POLL : SELECT};
    const bool uses_stx = options_of(exchange->line)->acknowledgement != BY_ACK;
    struct datalink *link = &exchange->line->link;

    datalink_begin(link);
    if (uses_stx && exchange->ending == ENDING_UNCERTAIN)
        datalink_send(link, eots, sizeof eots);
    if (uses_stx && exchange->ending != ENDING_ANSWER)
        datalink_send(link, &stx, 1);
    datalink_send(link, eots, sizeof eots);
    datalink_send(link, request, sizeof request);
}

static uint8_t choose_function(const struct burroughs *line,
                               const struct blocks *blocks)
{
    (void)line;
    (void)blocks;
    return BURROUGHS_SEL;
}

static void add_message(struct burroughs *line, const char *address,
                        const struct blocks *blocks)
{
    (void)address;
    burroughs_add_message(line, "", blocks);
}

static bool acknowledge(struct burroughs *line)
{
    static const uint8_t eots[] = {ASCII_EOT, ASCII_EOT};
    const enum acknowledgement form = options_of(line)->acknowledgement;

    burroughs_say(line, form == BY_ACK ? ASCII_ACK : ASCII_STX);
    if (form != BY_ACK)
        datalink_send(&line->link, eots, form == BY_STX_EOT ? 1 : 2);
    return form == BY_ACK;
}

/* Our poll comes back as garble, or with its STX as a message that breaks off. */
static bool is_own_call(const struct burroughs *line, enum frame_kind kind)
{
    const char *text = buffer_text(&line->frame.text);

    if (kind != FRAME_GARBLE && kind != FRAME_DAMAGED)
        return false;
    while (*text == ASCII_EOT)
        text++;
    if (strlen(text) < CALL_LENGTH || text[BURROUGHS_ADDRESS_LENGTH] != POLL)
        return false;
    return burroughs_find_station(line->circuit, (const char[]){text[0], text[1], 0}) !=
           BURROUGHS_NO_STATION;
}

/* A message begins STX AD2. */
static void name_sender(struct burroughs_frame *frame, const char *called)
{
    memset(frame->address, 0, sizeof frame->address);
    if (frame->text.length == 0)
        return;
    frame->address[0] = called[0];
    frame->address[1] = buffer_text(&frame->text)[0];
    buffer_consume(&frame->text, 1);
}

static void address_every_device(char ad1, char address[ADDRESS_SIZE])
{
    memcpy(address, (const char[]){ad1, EVERY_DEVICE, 0}, BURROUGHS_ADDRESS_LENGTH + 1);
}

static bool poll_group(const struct burroughs *line, const struct station *station,
                       char address[ADDRESS_SIZE])
{
    address_every_device(station->settings->address[0], address);
    return options_of(line)->group_poll;
}

static bool may_hear(const struct station *station, const struct station *group)
{
    return station->settings->role == ROLE_STATION &&
           (group->settings->role == ROLE_WHOLE_LINE ||
            station->settings->address[0] == group->settings->address[0]);
}

/* Which terminal replies is strapped, so there are no turns to take. */
static const char *address_group(const struct circuit *circuit,
                                 const struct station *group, size_t turn,
                                 char address[ADDRESS_SIZE])
{
    char ad1 = group->settings->address[0];

    (void)turn;
    for (size_t i = 0; i < circuit->station_count; i++) {
        const struct station *station = circuit->stations[i];

        if (!may_hear(station, group))
            continue;
        if (ad1 != '\0' && ad1 != station->settings->address[0])
            return "a broadcast reaches only one AD1; send to a group for each";
        ad1 = station->settings->address[0];
    }
    address_every_device(ad1, address);
    return ad1 == '\0' ? burroughs_no_answerer : NULL;
}

static void *start(struct circuit *circuit, usec now)
{
    static const struct burroughs_dialect dialect = {
        .call = call,
        .choose_function = choose_function,
        .add_message = add_message,
        .acknowledge = acknowledge,
        .is_own_call = is_own_call,
        .name_sender = name_sender,
        .poll_group = poll_group,
        .address_group = address_group,
        .may_hear = may_hear,
    };

    return burroughs_multipoint_start(circuit, &dialect, now);
}

/* Columns 2 to 6 of the code chart (table 16, note 5). */
static bool is_address_character(char character)
{
    return character >= ' ' && character <= 'o';
}

static bool parse_address(const char *text, char address[ADDRESS_SIZE],
                          struct error *error)
{
    if (!is_address_character(text[0]) || !is_address_character(text[1]) ||
        text[2] != '\0')
        return error_set(error,
                         "a 2260 address is two characters from space to \"o\", such "
                         "as 1A, not \"%s\"",
                         text);
    return burroughs_parse_address(text, address, error);
}

static void spell(const struct line_settings *line, uint32_t *memory, bool inbound,
                  uint8_t byte, struct buffer *text)
{
    static const char *const functions[ASCII_BITS + 1] = {
        [POLL] = "POL", [SELECT] = "SEL"};

    burroughs_spell_with(functions, line, memory, inbound, byte, text);
}

static const struct speeds speeds[] = {{"2260", .each = {1200, 2400}}, {0}};

const struct discipline ibm2260_discipline = {
    BURROUGHS_MULTIPOINT,
    .procedure = "2260",
    .poll_part = &ibm2260_part,
    .defaults = (const struct setting_value[]){{"speed", "9600"}, {0}},
    .speeds = speeds,
    .line_options = {line_settings, sizeof(struct ibm2260_options)},
    .station_options = {td820_settings, sizeof(struct burroughs_station_options)},
    .parse_address = parse_address,
    .start = start,
    .spell = spell,
    .sift = ibm2260_sift,
};
