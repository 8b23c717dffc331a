/* IP addresses without their ports, and ranges of them. */
#ifndef IO_NETWORK_H
#define IO_NETWORK_H

#include <stdint.h>
#include <sys/socket.h>

#include "util/error.h"

/* IPv4 is held as ::ffff:A.B.C.D, so that either spelling gives the same value. */
struct network {
    uint8_t bytes[16];
    int bits; /* of the 128 */
};

/* ADDRESS or ADDRESS/BITS. */
bool network_parse(struct network *network, const char *text, struct error *error);
/* The one address of an IPv4 or IPv6 socket. */
struct network network_of(const struct sockaddr_storage *address);

/* No IPv6 range holds an IPv4 address, not even ::/0. */
bool network_contains(const struct network *range, const struct network *address);
bool network_is_loopback(const struct network *address);
/* An IPv6 machine can take any address in its /64, so those count as one. */
bool network_same_caller(const struct network *a, const struct network *b);

#endif
