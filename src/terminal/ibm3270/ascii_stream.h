/*
 * A data stream on an ASCII line. Commands, orders and addresses take the bisync
 * translation. Text keeps its signs, which that would not do for ! [ ] ^ and |.
 */
#ifndef TERMINAL_IBM3270_ASCII_STREAM_H
#define TERMINAL_IBM3270_ASCII_STREAM_H

#include "util/buffer.h"

/* A command from its ESC, or a lone SBA. What would be line control becomes ?. */
void ibm3270_to_ascii(const uint8_t *stream, size_t length, struct buffer *ascii);
/* A reply, from its AID. */
void ibm3270_from_ascii(const uint8_t *ascii, size_t length, struct buffer *stream);

#endif
