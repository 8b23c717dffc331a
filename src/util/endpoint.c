#include "util/endpoint.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

static bool parse_port(const char *text, uint16_t *port)
{
    char *end;
    const unsigned long number = strtoul(text, &end, 10);

    *port = (uint16_t)number;
    return isdigit((unsigned char)*text) && *end == '\0' && number >= 1 &&
           number <= UINT16_MAX;
}

static bool is_host(const char *host, size_t length, const char *signs)
{
    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)host[i]) && strchr(signs, host[i]) == NULL)
            return false;
    return length > 0;
}

bool endpoint_parse(struct endpoint *endpoint, const char *text, struct error *error)
{
    const char *colon = strrchr(text, ':');
    uint16_t port;
    const char *digits = text + (*text == ':');

    if (*digits != '\0' && digits[strspn(digits, "0123456789")] == '\0') {
        if (!parse_port(digits, &port))
            return error_set(error, "\"%s\" is not a port from 1 to 65535", digits);
        *endpoint = (struct endpoint){xstrdup("localhost"), port,
                                      xasprintf("localhost:%u", port)};
        return true;
    }
    if (colon == NULL)
        return error_set(error, "\"%s\" is not HOST:PORT, such as 127.0.0.1:2741",
                         text);
    if (!parse_port(colon + 1, &port))
        return error_set(error, "\"%s\" is not a port from 1 to 65535", colon + 1);

    const bool bracketed = colon > text && text[0] == '[' && colon[-1] == ']';
    const char *host = text + bracketed;
    const size_t length = (size_t)(colon - bracketed - host);
    if (!is_host(host, length, bracketed ? ":.%-_" : ".-_"))
        return error_set(error,
                         "\"%s\" has no usable host: write 127.0.0.1:%u or [::1]:%u",
                         text, port, port);

    *endpoint = (struct endpoint){xmemdup(host, length), port, xstrdup(text)};
    return true;
}

void endpoint_copy(struct endpoint *copy, const struct endpoint *original)
{
    *copy = (struct endpoint){xstrdup(original->host), original->port,
                              xstrdup(original->text)};
}

void endpoint_free(struct endpoint *endpoint)
{
    free(endpoint->host);
    free(endpoint->text);
    *endpoint = (struct endpoint){0};
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
    if (a->host == NULL || b->host == NULL)
        return a->host == b->host;
    return a->port == b->port && strcasecmp(a->host, b->host) == 0;
}
