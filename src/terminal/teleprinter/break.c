#include "terminal/teleprinter/break.h"

#include "code/five_bit.h"

/* Contacts bounce, and a USB adapter hands over its bytes in batches. */
#define ONE_BREAK (250 * MILLISECOND)
#define BATCHING (20 * MILLISECOND)

void tty_break_init(struct tty_break *detector, const struct framing *framing,
                    int zeros_needed)
{
    *detector = (struct tty_break){
        .zeros_needed = zeros_needed,
        .mask = (uint8_t)((1 << framing->data_bits) - 1),
        .gap = framing_character_time(framing) * 3 / 2 + BATCHING,
    };
}

bool tty_break_note(struct tty_break *detector, usec now, usec until)
{
    const bool is_new = now >= detector->break_ends;

    detector->break_ends =
        usec_later(detector->break_ends, until + usec_later(ONE_BREAK, detector->gap));
    return is_new;
}

/* A break that ends inside a character leaves zeros in its low bits and ones above. */
static bool is_tail(const struct tty_break *detector, uint8_t byte)
{
    return (byte | (byte - 1)) == detector->mask;
}

static bool is_breaking(const struct tty_break *detector)
{
    return detector->zeros_needed > 0 && detector->zeros == detector->zeros_needed;
}

enum tty_heard tty_break_hear(struct tty_break *detector, uint8_t byte, usec now)
{
    if (now > detector->run_ends) {
        detector->zeros = 0;
        detector->filling = false;
    }
    detector->run_ends = now + detector->gap;
    byte &= detector->mask;
    if (byte != 0) {
        /* LTRS looks like a tail, and is never worth losing. */
        const bool tail = is_breaking(detector) && is_tail(detector, byte) &&
                          byte != FIVE_BIT_LETTERS;

        detector->zeros = 0;
        detector->filling = false;
        return tail ? TTY_HEARD_NOTHING : TTY_HEARD_DATA;
    }
    if (!detector->filling && detector->zeros < detector->zeros_needed)
        detector->zeros++;
    return is_breaking(detector) && tty_break_note(detector, now, now)
               ? TTY_HEARD_BREAK
               : TTY_HEARD_NOTHING;
}

void tty_break_expect_fill(struct tty_break *detector)
{
    detector->filling = detector->zeros_needed > 1;
}
