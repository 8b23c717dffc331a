/* The buffer of a 3277 Model 2, and what commands and keys do to it. All is EBCDIC. */
#ifndef TERMINAL_IBM3270_SIM_DISPLAY_H
#define TERMINAL_IBM3270_SIM_DISPLAY_H

#include "sim/sim.h"

enum {
    I3277_ROWS = 24,
    I3277_COLUMNS = 80,
    I3277_SIZE = I3277_ROWS * I3277_COLUMNS,
};

enum i3277_order {
    I3277_PROGRAM_TAB = 0x05,
    I3277_SET_ADDRESS = 0x11,
    I3277_ERASE_TO = 0x12,
    I3277_INSERT_CURSOR = 0x13,
    I3277_START_FIELD = 0x1D,
    I3277_REPEAT_TO = 0x3C,
};

enum i3277_attribute {
    I3277_MODIFIED = 0x01,
    I3277_BRIGHT = 0x08,
    I3277_DARK = 0x0C, /* both bits */
    I3277_NUMERIC = 0x10,
    I3277_PROTECTED = 0x20,
};

/* Attention identifiers. */
enum i3277_aid {
    I3277_NO_AID = 0x60,
    I3277_PA3 = 0x6B,
    I3277_PA1 = 0x6C,
    I3277_CLEAR = 0x6D,
    I3277_PA2 = 0x6E,
    I3277_ENTER = 0x7D,
};

struct i3277_cell {
    uint8_t code;
    bool is_attribute;
};

struct i3277 {
    struct i3277_cell cells[I3277_SIZE];
    int cursor;
    int address; /* where the last write ended */
    uint8_t aid; /* the keyboard is locked while there is one */
    bool inserting;
    bool is_ascii; /* some of its characters look different */
};

static inline int i3277_wrap(int address)
{
    return (address + I3277_SIZE) % I3277_SIZE;
}

/* Where the attribute that governs an address is; -1 if there are no fields. */
int i3277_field(const struct i3277 *display, int address);
bool i3277_is_open(const struct i3277 *display, int address);
bool i3277_is_dark(const struct i3277 *display, int address);
/* The start of the next unprotected field, going by steps of 1 or -1; 0 if none. */
int i3277_next_field(const struct i3277 *display, int from, int step);
void i3277_add_address(struct buffer *record, int address);

void i3277_erase(struct i3277 *display);
void i3277_erase_unprotected(struct i3277 *display);
/* Obeys a WCC and orders, from `address` on. False, after a complaint, at a bad one. */
bool i3277_write(struct i3277 *display, struct sim *sim, const uint8_t *bytes,
                 size_t length);
void i3277_read_modified(const struct i3277 *display, struct buffer *record);
void i3277_read_buffer(const struct i3277 *display, struct buffer *record);
void i3277_show(const struct i3277 *display, struct view *view);

#endif
