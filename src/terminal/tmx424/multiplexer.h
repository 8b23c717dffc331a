/*
 * The TMX 424 teletypewriter multiplexer: RCSL 52-AA205, section 2.
 *
 * The computer sees only commands and the two interrupt registers. Addresses here are
 * counted from the base address B.
 */
#ifndef TERMINAL_TMX424_MULTIPLEXER_H
#define TERMINAL_TMX424_MULTIPLEXER_H

#include "discipline/controller.h"
#include "discipline/wire.h"

enum {
    TMX424_IO_REGISTER = 0,
    TMX424_OPERATOR_REGISTER = 1,
    TMX424_FIRST_TERMINAL = 2,
    TMX424_TERMINALS = 24,
    TMX424_ADDRESSES = TMX424_FIRST_TERMINAL + TMX424_TERMINALS,
};

/* The manual allows 2 to 4 s. */
#define TMX424_TIME_LIMIT (3 * SECOND)
/* That ends a block on reception. The manual allows up to 335 ms. */
#define TMX424_PAUSE (167 * MILLISECOND)

/* In a sensed word. Position 0 is the highest of its 24 bits. */
enum {
    TMX424_TRANSMISSION_ERROR = 1 << 22,
    TMX424_TIME_OUT = 1 << 21,
    TMX424_DATA = 0x7F,
};

enum tmx424_modification {
    TMX424_SENSE_DATA,
    TMX424_SENSE_CATEGORY,
};

enum tmx424_category {
    TMX424_ISO,
    TMX424_CCITT2,
};

enum tmx424_answer {
    TMX424_ACCEPTED,
    TMX424_BUSY,
    TMX424_DISCONNECTED,
};

enum tmx424_operation {
    TMX424_AVAILABLE,
    TMX424_READING,
    TMX424_WRITING,
};

struct tmx424_terminal {
    struct wire *wire; /* NULL while off-line */
    enum tmx424_category category;
    bool retransmits; /* its keyboard is separate from its printer */
    enum tmx424_operation operation;
    usec began;
    uint32_t word; /* the buffer register and the status bits */
    bool blocked;
    usec pause_at; /* when, if nothing more arrives, the block ends */
    int transitions;
};

/* Zeroed, it has every terminal off-line. */
struct tmx424 {
    uint32_t registers[TMX424_FIRST_TERMINAL];
    struct tmx424_terminal terminals[TMX424_TERMINALS];
};

/* A terminal's bit in the interrupt registers. */
uint32_t tmx424_bit(int address);

/* For the computer. */

enum tmx424_answer tmx424_read(struct tmx424 *tmx, int address, usec now);
/* Even parity is added to a character in ISO code. */
enum tmx424_answer tmx424_write(struct tmx424 *tmx, int address, uint8_t character,
                                usec now);
/* Clears an interrupt register. */
enum tmx424_answer tmx424_sense(struct tmx424 *tmx, int address,
                                enum tmx424_modification modification, uint32_t *word);
/* Whether the interrupt signal of that register is on. */
bool tmx424_interrupts(const struct tmx424 *tmx, int address);
bool tmx424_is_blocked(const struct tmx424 *tmx, int address);
/* On the real multiplexer this is wired, so a password would print. */
void tmx424_set_retransmission(struct tmx424 *tmx, int address, bool on);
/* Brings a Read's time-out forward to now. The real multiplexer cannot. */
void tmx424_expire(struct tmx424 *tmx, int address);

/* For the line. */

void tmx424_connect(struct tmx424 *tmx, int address, struct wire *wire,
                    enum tmx424_category category, bool retransmits);
void tmx424_disconnect(struct tmx424 *tmx, int address);
/* A character has arrived, up to its stop element. Advance to `now` first. */
void tmx424_receive(struct tmx424 *tmx, int address, uint8_t byte, usec now);
/* Ends whatever is due to end. Call it also when the wire has sent bytes. */
void tmx424_advance(struct tmx424 *tmx, int address, usec now);
/* When that must next be. A Read's time-out is left out: it can be found late. */
usec tmx424_deadline(const struct tmx424 *tmx, int address);

/*
 * The part of the RC4000 that all the lines of one TMX 424 share: it answers the two
 * interrupts, and keeps what it senses for each terminal's driver.
 */
struct rc4000_device {
    uint32_t word; /* sensed after its latest operation */
    /* The monitor sets these, and the driver clears them. */
    bool finished;
    bool interrupted;
};

/* Zeroed, it is ready. */
struct rc4000_monitor {
    struct tmx424 tmx;
    struct {
        uint32_t word;
        usec at;
    } last_held[TMX424_FIRST_TERMINAL];
    struct rc4000_device devices[TMX424_ADDRESSES];
};

/* Senses each register that is interrupting, and the terminals that it names. */
void rc4000_monitor_serve(struct rc4000_monitor *monitor, usec now);
/* When the terminal's Read last timed out, had it been renewed each time; or NEVER. */
usec rc4000_monitor_last_timeout(const struct rc4000_monitor *monitor, int address,
                                 usec now);

void rc4000_monitor_describe(const void *state, usec now,
                             const struct controller_report *report);
void rc4000_monitor_describe_terminal(const struct rc4000_monitor *monitor, int address,
                                      usec now, const struct controller_report *report);

#endif
