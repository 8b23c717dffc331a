/* Giving a selected device one command. */
#ifndef TERMINAL_BISYNC_DELIVERY_H
#define TERMINAL_BISYNC_DELIVERY_H

#include "terminal/bisync/line.h"

/* The answers to the select, and to the block or an ENQ about it. */
void bsc_delivery_hear_select(struct bsc_line *line, enum bsc_signal signal, usec now);
void bsc_delivery_hear_block(struct bsc_line *line, enum bsc_signal signal, usec now);

#endif
