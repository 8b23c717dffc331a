#include "terminal/teleprinter/reader.h"

#include "code/ascii.h"

/* After this much silence the tape has run out, and the keyboard is heard again. */
#define SILENCE SECOND
/* For the frames that a reader sends before it has stopped. */
#define OVERRUN (400 * MILLISECOND)

static void allow(struct tty_reader *reader, const struct wire *wire, usec now)
{
    reader->runs_until = usec_later(now, wire->clear_at) + 2 * wire->character_time +
                         (reader->started ? SILENCE : OVERRUN);
}

uint8_t tty_reader_code(struct tty_reader *reader, struct station *station,
                        const struct wire *wire, bool is_idle, usec now)
{
    const enum reader_order order =
        station->hosted ? station->reader_order : READER_STOP;

    if (order == READER_AS_IT_IS || (order == READER_START && !is_idle))
        return 0;
    station->reader_order = READER_AS_IT_IS;
    if (order == READER_STOP && !reader->started)
        return 0;
    reader->started = order == READER_START;
    if (reader->started || now < reader->runs_until)
        allow(reader, wire, now);
    return reader->started ? ASCII_DC1 : ASCII_DC3;
}

bool tty_reader_hear(struct tty_reader *reader, const struct wire *wire, usec now)
{
    if (now >= reader->runs_until)
        return false;
    if (reader->started)
        allow(reader, wire, now);
    return true;
}
