/*
 * Tells from a connection's first bytes that a web browser, or the like, has made it:
 * any page can have one send text of the page's choosing to a port on loopback.
 */
#ifndef UTIL_OPENING_H
#define UTIL_OPENING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed, it has seen nothing. */
struct opening {
    enum opening_state {
        OPENING_METHOD,
        OPENING_TARGET,
        OPENING_VERSION,
        OPENING_RECORD,
        OPENING_ORDINARY,
        OPENING_HTTP,
        OPENING_TLS,
    } state;
    size_t length; /* of the present part */
    bool is_path;
};

/* Takes the next bytes, however they are split. Returns the reason to close the
 * connection, or NULL. An HTTP request is known before the end of its first line. */
const char *opening_judge(struct opening *opening, const uint8_t *bytes, size_t length,
                          bool binary);

#endif
