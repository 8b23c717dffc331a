/* What a telnet caller says of its terminal: its type (RFC 1091) and size (RFC 1073).
 */
#ifndef TELNET_TERMINAL_H
#define TELNET_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct nvt;

struct terminal {
    char type[41];
    int rows;
    int columns;
    bool asked;
    bool owes_type; /* it has been asked, and has neither answered nor declined */
    bool owes_size;
};

/* No type, and 24 by 80. */
void terminal_init(struct terminal *terminal);
/* Only the first call asks. */
void terminal_ask(struct terminal *terminal, struct nvt *nvt);

/* What the nvt says of the caller's options. Any others are ignored. */
void terminal_take_option(struct terminal *terminal, struct nvt *nvt, uint8_t option,
                          bool on);
void terminal_take_subnegotiation(struct terminal *terminal, uint8_t option,
                                  const uint8_t *bytes, size_t length);

#endif
