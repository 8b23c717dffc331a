/* Writes the codes that draw on a TD820. A place counts cells from home, by rows. */
#ifndef TERMINAL_TD820_SCREEN_WRITER_H
#define TERMINAL_TD820_SCREEN_WRITER_H

#include "terminal/td820/screen/options.h"
#include "util/buffer.h"
#include "util/framing.h"

enum {
    TD820_MOVE_COST = 4 /* the codes that td820_writer_move writes */
};

enum td820_control {
    TD820_FILL = 0x00,
    TD820_TAB = 0x09,
    TD820_LINE_FEED = 0x0A,
    TD820_CLEAR = 0x0C,
    TD820_RETURN = 0x0D,
    TD820_KEEP_RECEIVE = 0x11,
    TD820_DC2 = 0x12,
    TD820_ESCAPE = 0x1B,

    /* Each of these takes a cell. */
    TD820_REVERSE = 0x0E,
    TD820_PLAIN = 0x0F,
    TD820_BLINK = 0x18,
    TD820_BLANK = 0x19,
    TD820_RIGHT_FIELD_START = 0x1D,
    TD820_FIELD_END = 0x1E,
    TD820_FIELD_START = 0x1F,
};

/* What follows an ESC. */
enum td820_function {
    TD820_CURSOR = '"',
    TD820_ALARM = '?',
    TD820_ERASE_PAGE = 'J',
    TD820_ERASE_LINE = 'K',
    TD820_FORMS_ON = 'W',
    TD820_FORMS_OFF = 'X',
};

/* Its owner fills in the first three members, and begins with a clear or a move. */
struct td820_writer {
    const struct td820_terminal *terminal;
    const struct framing *framing;
    struct buffer *text;
    int place;
};

void td820_writer_clear(struct td820_writer *writer);
void td820_writer_move(struct td820_writer *writer, int place);
void td820_writer_return(struct td820_writer *writer);
/* A character's code, a highlight or a delimiter. */
void td820_writer_put(struct td820_writer *writer, uint8_t code);
void td820_writer_escape(struct td820_writer *writer, enum td820_function function);

/* The cursor goes to `place`, the first in a field. */
void td820_writer_enter_forms(struct td820_writer *writer, int place);
/* Clears the screen too, protected text and all. */
void td820_writer_leave_forms(struct td820_writer *writer);
/* Ends a message: it keeps the terminal in Receive, and is not empty. */
void td820_writer_finish(struct td820_writer *writer);

#endif
