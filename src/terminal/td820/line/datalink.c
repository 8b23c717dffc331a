#include "terminal/td820/line/datalink.h"

#include <string.h>

enum {
    LEADING_SYNS = 4,
    /* The echo is found again after noise has taken fewer bytes than this. */
    ECHO_SEARCH = 4,
    /* A line that was only thought to echo is not, after this many failures. */
    MISSING_ECHOES = 2,
    ECHO_LIMIT = 65536,
};

/* After the first, in the order of enum parity. */
static const char *const parities[] = {"auto",  "even", "odd", "mark",
                                       "space", "none", NULL};
static const char *const two_wire_choices[] = {"auto", "yes", "no", NULL};

const struct setting datalink_settings[] = {
    {"parity", SETTING_CHOICE, offsetof(struct datalink_options, parity), "auto",
     .choices = parities},
    {"synchronous", SETTING_FLAG, offsetof(struct datalink_options, synchronous),
     .initial = "no"},
    {"two-wire", SETTING_CHOICE, offsetof(struct datalink_options, two_wire), "auto",
     .choices = two_wire_choices},
    {0},
};

enum parity datalink_parity(const struct datalink_options *options)
{
    if (options->parity > 0)
        return (enum parity)(options->parity - 1);
    return options->synchronous ? PARITY_ODD : PARITY_EVEN;
}

struct framing datalink_framing(const struct datalink_options *options, double speed)
{
    return (struct framing){
        .speed = speed, .data_bits = 8, .stop_bits = options->synchronous ? 0 : 1};
}

void datalink_init(struct datalink *link, struct circuit *circuit,
                   const struct datalink_options *options)
{
    *link = (struct datalink){.circuit = circuit,
                              .options = options,
                              .parity = datalink_parity(options),
                              .echoes = options->two_wire == TWO_WIRE_YES};
}

void datalink_free(struct datalink *link)
{
    buffer_free(&link->echo);
}

static void send_character(struct datalink *link, uint8_t character)
{
    const uint8_t byte = ascii_with_parity(character, link->parity);

    wire_send_byte(&link->circuit->wire, byte);
    if (link->echoes && link->echo.length < ECHO_LIMIT)
        buffer_add_byte(&link->echo, byte);
}

void datalink_begin(struct datalink *link)
{
    for (int i = 0; link->options->synchronous && i < LEADING_SYNS; i++)
        send_character(link, ASCII_SYN);
}

void datalink_send(struct datalink *link, const uint8_t *characters, size_t length)
{
    for (size_t i = 0; i < length; i++)
        send_character(link, characters[i]);
}

/* When in doubt this swallows too much: that costs a time-out, whereas a check
 * character of ours that slipped through might pass for an ACK. */
bool datalink_is_echo(struct datalink *link, uint8_t byte)
{
    if (link->echo.length == 0)
        return false;
    const uint8_t *awaited = buffer_bytes(&link->echo);
    const uint8_t *found =
        memchr(awaited, byte, LESSER(link->echo.length, ECHO_SEARCH));

    if (found != NULL)
        buffer_consume(&link->echo, (size_t)(found - awaited) + 1);
    if (link->echo.length == 0)
        link->missing_echoes = 0;
    return true;
}

bool datalink_is_idle(const struct datalink *link, uint8_t byte)
{
    return link->options->synchronous &&
           byte == ascii_with_parity(ASCII_SYN, link->parity);
}

bool datalink_heard_itself(struct datalink *link)
{
    if (link->echoes || link->options->two_wire != TWO_WIRE_AUTO)
        return false;
    link->echoes = true;
    link->missing_echoes = 0;
    return true;
}

void datalink_timed_out(struct datalink *link)
{
    if (link->echo.length > 0 && link->options->two_wire == TWO_WIRE_AUTO &&
        ++link->missing_echoes >= MISSING_ECHOES)
        link->echoes = false;
    buffer_clear(&link->echo);
}
