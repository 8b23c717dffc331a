/* How a terminal's paper tape reader and punch are started and stopped. */
#ifndef DISCIPLINE_TAPE_OPTIONS_H
#define DISCIPLINE_TAPE_OPTIONS_H

#include <stdbool.h>

enum tape_control {
    TAPE_BY_HAND,
    TAPE_BY_CODES, /* DC1 and DC3 for the reader, DC2 and DC4 for the punch */
    TAPE_BY_RTS,
    TAPE_BY_DTR,
};

struct tape_options {
    enum tape_control reader;
    enum tape_control punch;
    bool xon_xoff;    /* the far end holds us back with DC3 */
    bool half_duplex; /* we hear what we send */
    bool even_parity; /* of the control codes; the tape itself is never touched */
};

#endif
