/* HOST:PORT, as people write it. An IPv6 address goes in brackets, and a port
 * with no host is on localhost. */
#ifndef UTIL_ENDPOINT_H
#define UTIL_ENDPOINT_H

#include <stdint.h>

#include "util/error.h"

struct endpoint {
    char *host; /* without brackets; NULL when the endpoint is not set */
    uint16_t port;
    char *text; /* HOST:PORT, for messages */
};

bool endpoint_parse(struct endpoint *endpoint, const char *text, struct error *error);
void endpoint_copy(struct endpoint *copy, const struct endpoint *original);
bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);
void endpoint_free(struct endpoint *endpoint);

#endif
