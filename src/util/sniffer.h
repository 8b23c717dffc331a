/*
 * Tells from a connection's first bytes that a web browser, or the like, has made it:
 * any page can have one send text of the page's choosing to a port on loopback.
 */
#ifndef UTIL_SNIFFER_H
#define UTIL_SNIFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed, it has seen nothing. */
struct sniffer {
    enum sniffer_state {
        SNIFFER_METHOD,
        SNIFFER_TARGET,
        SNIFFER_VERSION,
        SNIFFER_RECORD,
        SNIFFER_ORDINARY,
        SNIFFER_HTTP,
        SNIFFER_TLS,
        SNIFFER_SSH,
    } state;
    size_t length; /* of the present part */
    size_t banner; /* how much of the first part is the start of an SSH banner */
    bool is_path;
};

/* Takes the next bytes, however they are split. Returns the reason to close the
 * connection, or NULL. An HTTP request is known before the end of its first line. */
const char *sniffer_check(struct sniffer *sniffer, const uint8_t *bytes, size_t length,
                          bool binary);

#endif
