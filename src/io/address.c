#include "io/address.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void addresses_add(struct addresses *addresses, const struct sockaddr *address,
                   socklen_t length)
{
    if (addresses->count == ADDRESSES_MAX)
        return;
    struct address *added = &addresses->items[addresses->count++];
    *added = (struct address){.length = length};
    memcpy(&added->storage, address, length);
}

static bool add_numeric(struct addresses *addresses, const char *host, uint16_t port)
{
    const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                                   .ai_socktype = SOCK_STREAM};
    struct addrinfo *found;
    char service[sizeof "65535"];

    snprintf(service, sizeof service, "%u", port);
    if (getaddrinfo(host, service, &hints, &found) != 0)
        return false;
    addresses_add(addresses, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

bool addresses_known(struct addresses *addresses, const struct endpoint *endpoint)
{
    addresses->count = 0;
    if (strcasecmp(endpoint->host, "localhost") != 0)
        return add_numeric(addresses, endpoint->host, endpoint->port);
    add_numeric(addresses, "127.0.0.1", endpoint->port);
    add_numeric(addresses, "::1", endpoint->port);
    return addresses->count > 0;
}

void address_name(const struct address *address, char *name, size_t size)
{
    char host[INET6_ADDRSTRLEN];
    char port[sizeof "65535"];

    if (address->storage.ss_family == AF_UNIX ||
        getnameinfo((const struct sockaddr *)&address->storage, address->length, host,
                    sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        snprintf(name, size, "local");
    else if (address->storage.ss_family == AF_INET6)
        snprintf(name, size, "[%s]:%s", host, port);
    else
        snprintf(name, size, "%s:%s", host, port);
}

int address_socket(const struct address *address)
{
    return socket(address->storage.ss_family,
                  SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}
