/*
 * The typewriter inside a 2740 or 2741 (A27-3002, "Typewriter Delay Conditions"):
 * its keyboard, its shift, and a carrier and motor that take their time.
 */
#ifndef SIM_SELECTRIC_H
#define SIM_SELECTRIC_H

#include "sim/paper.h"
#include "sim/sim.h"

struct selectric {
    struct sim sim;

    int code; /* a place in selectric_codes */
    int width;
    int pitch;
    int tabs;
    bool display; /* a 5100 has no carrier to wait for, and no margin */

    struct paper paper;
    bool upper;
    bool inhibited;
    uint8_t sent_sum; /* the exclusive-or of what it has sent, for the owner to reset */

    /* When the latest byte would have come on a real wire. On a fast line only bytes
     * move it, so that idles still count. */
    usec clock;
    usec ready_at;
    const char *waiting_for;
};

extern const char *const selectric_codes[];
/* Offsets are into a struct selectric. */
extern const struct setting selectric_options[];
extern const struct setting selectric_display_options[];

void selectric_configure(struct selectric *selectric);

/* Takes a character of text from the line. */
void selectric_receive(struct selectric *selectric, uint8_t byte, usec now);
/* Takes the (C) that ends text. */
void selectric_end_text(struct selectric *selectric);
/* Prints a sign of the terminal's own. */
void selectric_mark(struct selectric *selectric, uint32_t character);
void selectric_start_motor(struct selectric *selectric, usec now);
/* A pause that is long enough on a real line, though it takes no time on a fast one. */
void selectric_pause(struct selectric *selectric);

/* When the mechanism will be at rest; `now` if it is. */
usec selectric_ready_at(const struct selectric *selectric, usec now);
/* The earlier of that, if it is still to come, and `deadline`. */
usec selectric_deadline(const struct selectric *selectric, usec deadline, usec now);

/* Prints and sends a character, with any shift that it needs. */
enum sim_stroke selectric_type(struct selectric *selectric, uint32_t character,
                               usec now);
/* Sends a function or line control character, in lower shift. */
void selectric_send(struct selectric *selectric, uint8_t byte, usec now);

void selectric_show(const struct sim *sim, struct view *view);

#endif
