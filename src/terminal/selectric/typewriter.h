/*
 * The Selectric typewriter inside a 2740 or 2741 (A27-3002, "Typewriter Delay
 * Conditions"). Its keyboard and its printer move one carriage, so both directions
 * are followed here: shifts, the column, and the idles that cover a moving carrier.
 */
#ifndef TERMINAL_SELECTRIC_TYPEWRITER_H
#define TERMINAL_SELECTRIC_TYPEWRITER_H

#include "code/pttc.h"
#include "text/layout.h"
#include "util/buffer.h"
#include "util/setting.h"

enum {
    SELECTRIC_NONE = -1,
    /* Bytes of typed text after which a line is passed on unfinished. */
    SELECTRIC_TYPED_LIMIT = 4096,
};

struct selectric_options {
    int width;
    bool word_wrap;
    int pitch;     /* 0 for 10 characters an inch, 1 for 12 */
    int tab_stops; /* columns between them; 0 if they are unknown */
};

extern const struct setting selectric_settings[];

struct selectric {
    const struct selectric_options *options;
    const struct pttc_code *code;
    struct layout layout;
    struct buffer typed; /* UTF-8, corrected; its owner takes it and clears it */
    size_t back;         /* in APL: columns from the carrier to the end of `typed` */
    int idles;           /* still owed to the carrier */
    bool upper;
    bool lost;   /* the carrier may be anywhere */
    bool unsure; /* it is taken to be at `layout.column`, but may be further */
};

void selectric_init(struct selectric *machine, const struct selectric_options *options,
                    const struct pttc_code *code);
void selectric_set_code(struct selectric *machine, const struct pttc_code *code);
void selectric_free(struct selectric *machine);

/* The idles that cover a carrier's travel, at `pitch` characters to the inch. */
int selectric_idles(int columns, int pitch);

/* The next byte that prints the queue's text, or SELECTRIC_NONE. */
int selectric_print(struct selectric *machine, struct queue *text);
/* Whether all that was taken from the queue has been turned into bytes. */
bool selectric_is_settled(const struct selectric *machine);
/* Whether it has just finished a line, idles and all. */
bool selectric_is_home(const struct selectric *machine);
/* Forgets what it was about to print. */
void selectric_stop(struct selectric *machine);
/* The carrier may be anywhere, and may have just begun to return. */
void selectric_lose(struct selectric *machine);
/* What is printed next starts on a line of its own. */
void selectric_fresh_line(struct selectric *machine);

/* Follows a byte from the keyboard. A damaged one is typed as U+FFFD. */
void selectric_key(struct selectric *machine, uint8_t byte, bool damaged);
/* In APL, drops what was typed from the carrier on. False if nothing is there. */
bool selectric_cut(struct selectric *machine);

#endif
