/* Where a host has put its fields, and so what of its records a reader may see. */
#ifndef TERMINAL_IBM3270_FIELDS_H
#define TERMINAL_IBM3270_FIELDS_H

#include "terminal/ibm3270/stream.h"

enum {
    IBM3270_MOST_CELLS = 1920
};

/* What came last decides whether PT erases the rest of its field. */
enum ibm3270_tab {
    IBM3270_TAB_MOVES,   /* a command or an order */
    IBM3270_TAB_ERASES,  /* a character */
    IBM3270_TAB_GOES_ON, /* a PT that erased, and stopped at the end of the screen */
};

struct ibm3270_fields {
    int size;
    int columns;
    int address;
    int cursor;
    enum ibm3270_tab tab;
    uint8_t attributes[IBM3270_MOST_CELLS]; /* 0 where no field starts */
};

void ibm3270_fields_init(struct ibm3270_fields *fields, int rows, int columns);
void ibm3270_fields_erase(struct ibm3270_fields *fields);
/* A command begins; its orders follow. */
void ibm3270_fields_command(struct ibm3270_fields *fields, enum ibm3270_code code);
void ibm3270_fields_order(struct ibm3270_fields *fields, struct ibm3270_order order);
/* Whether the order names a place beyond the screen, which ends the write. */
bool ibm3270_fields_refuse(const struct ibm3270_fields *fields,
                           struct ibm3270_order order);
/* Adds what has the effect of the next order on a 3271, which may be nothing. `device`
 * is what a PT would do there, and is kept up. */
void ibm3270_fields_reduce(const struct ibm3270_fields *fields,
                           struct ibm3270_order order, enum ibm3270_tab *device,
                           struct buffer *text);
/* The device has sent this record. */
void ibm3270_fields_input(struct ibm3270_fields *fields, const uint8_t *record,
                          size_t length);
bool ibm3270_fields_hide_any(const struct ibm3270_fields *fields);

/* Follows a host's record, and adds a line for each row in which it shows text. */
void ibm3270_fields_output(struct ibm3270_fields *fields, const uint8_t *record,
                           size_t length, struct buffer *words);
/* Adds the text of a device's record, with (hidden) for each non-display field. */
void ibm3270_fields_typed(const struct ibm3270_fields *fields, const uint8_t *record,
                          size_t length, struct buffer *words);

#endif
