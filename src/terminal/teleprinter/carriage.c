#include "terminal/teleprinter/carriage.h"

#include "terminal/selectric/typewriter.h"
#include "util/utf8.h"

/* How long the keyboard must be still: within a line, a line end, and otherwise. */
#define TYPING_PAUSE (10 * SECOND)
#define LINE_END_PAUSE (1500 * MILLISECOND)
#define QUIET (500 * MILLISECOND)
#define FIVE_BIT_RETURN (400 * MILLISECOND)
/* What an idle is worth at a Selectric's own speed. */
#define IDLE_TIME (67500 * MILLISECOND / 1000)

void carriage_init(struct carriage *carriage, struct teletype *machine,
                   usec character_time, bool shared)
{
    *carriage = (struct carriage){
        .machine = machine,
        .character_time = character_time,
        .shared = shared,
        .reach = TELETYPE_SELECTRIC_WIDTH,
    };
}

/* Follows a byte that reaches a Selectric, whose tab stops may be anywhere. */
static void move_carrier(struct carriage *carriage, uint8_t byte, usec at)
{
    const int width = TELETYPE_SELECTRIC_WIDTH;
    int idles = 0;

    if (byte == PTTC_NEW_LINE) {
        idles = selectric_idles(carriage->reach, TELETYPE_SELECTRIC_PITCH);
        carriage->reach = 0;
    } else if (byte == PTTC_TAB) {
        idles = selectric_idles(width, TELETYPE_SELECTRIC_PITCH);
        carriage->reach = width;
    } else if (byte == PTTC_LINE_FEED) {
        idles = 1;
    } else if (pttc_graphic(carriage->machine->six_bit, byte, false) != 0) {
        carriage->reach += carriage->reach < width;
    }
    if (idles > 0)
        carriage->rests_at = usec_later(carriage->rests_at, at + idles * IDLE_TIME);
}

/* Notes which half of a line end is still to come. */
static void follow_line_end(struct carriage *carriage, uint32_t control, bool begins,
                            usec now)
{
    const int fill = carriage->machine->options->fill;

    if (control == '\r') {
        carriage->needs_return = false;
        carriage->needs_feed |= begins;
        carriage->rests_at = now + (fill + 1) * carriage->character_time;
    } else {
        carriage->needs_return |= begins && carriage->machine->layout.column > 0;
        carriage->needs_feed = false;
    }
}

static usec pause_after(const struct carriage *carriage, uint32_t control)
{
    /* On a five-bit machine, LTRS is still to come after the line feed. */
    const bool five_bit = carriage->machine->family == TELETYPE_FIVE_BIT;

    if (carriage->typing)
        return TYPING_PAUSE;
    if (carriage->needs_feed || carriage->needs_return || (five_bit && control != 0))
        return LINE_END_PAUSE;
    return usec_later(QUIET, 2 * carriage->character_time);
}

void carriage_key(struct carriage *carriage, uint8_t byte, uint32_t key, usec now)
{
    struct teletype *machine = carriage->machine;
    const bool six_bit = machine->family == TELETYPE_SIX_BIT;
    const uint32_t control = teletype_line_control(machine, byte);

    /* A Selectric's keys move its carrier, whatever the settings say. */
    if (six_bit)
        move_carrier(carriage, pttc_with_parity(byte), now);
    if (!carriage->shared)
        return;
    if (control != 0 && !six_bit)
        follow_line_end(carriage, control, key == '\n', now);
    if (key != 0 && key != '\b' && key != '\t' && key != ASCII_DEL)
        carriage->typing = !utf8_is_control(key);
    carriage->needs_feed |= carriage->needs_return && carriage->typing;
    carriage->quiet_at = now + pause_after(carriage, control);
    if (key != 0)
        teletype_follow(machine, key);
}

void carriage_break(struct carriage *carriage, usec now)
{
    carriage->typing = false;
    if (carriage->shared)
        carriage->quiet_at = now + QUIET;
}

void carriage_sent(struct carriage *carriage, uint8_t byte, usec starts_at)
{
    const struct teletype *machine = carriage->machine;

    if (machine->family == TELETYPE_SIX_BIT)
        move_carrier(carriage, byte, starts_at);
    /* The usual fill covers this at the usual speeds, but not at 100 bit/s. */
    if (machine->family == TELETYPE_FIVE_BIT && machine->options->fill > 0 &&
        teletype_line_control(machine, byte) == '\r')
        carriage->rests_at = starts_at + FIVE_BIT_RETURN;
}

usec carriage_free_at(const struct carriage *carriage)
{
    const struct teletype *machine = carriage->machine;

    /* A shift is never parted from its character, nor a return from its fill. */
    if (machine->owed.length == 0)
        return usec_later(carriage->quiet_at, carriage->rests_at);
    if (machine->family != TELETYPE_SIX_BIT ||
        buffer_bytes(&machine->owed)[0] == PTTC_IDLE)
        return 0;
    return carriage->rests_at;
}

void carriage_finish_line(struct carriage *carriage)
{
    teletype_finish_line(carriage->machine, carriage->needs_return,
                         carriage->needs_feed);
    carriage->typing = carriage->needs_return = carriage->needs_feed = false;
}
