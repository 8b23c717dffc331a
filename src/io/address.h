/* What listening and dialling share: numeric addresses, and sockets for them. */
#ifndef IO_ADDRESS_H
#define IO_ADDRESS_H

#include <stddef.h>
#include <sys/socket.h>

#include "util/endpoint.h"

enum {
    ADDRESSES_MAX = 16
};

struct address {
    struct sockaddr_storage storage;
    socklen_t length;
};

struct addresses {
    struct address items[ADDRESSES_MAX];
    size_t count;
};

/* Those past ADDRESSES_MAX are left out. */
void addresses_add(struct addresses *addresses, const struct sockaddr *address,
                   socklen_t length);
/* Fails unless the host is numeric or localhost, which gives IPv4 and then IPv6. */
bool addresses_known(struct addresses *addresses, const struct endpoint *endpoint);

/* 127.0.0.1:2741 or [::1]:2741. */
void address_name(const struct address *address, char *name, size_t size);
/* A non-blocking, close-on-exec stream socket of the address's family, or -1. */
int address_socket(const struct address *address);

#endif
