#include "io/network.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALL_BITS = 128,
    MAPPED_BITS = 96,
    MAPPED_BYTES = MAPPED_BITS / 8,
    SUBNET_BYTES = 8,
};

static const struct network mapped = {{[10] = 0xFF, [11] = 0xFF}, ALL_BITS};

static bool is_ipv4(const struct network *network)
{
    return memcmp(network->bytes, mapped.bytes, MAPPED_BYTES) == 0;
}

static struct network masked(struct network network, int bits)
{
    for (int i = bits; i < ALL_BITS; i++)
        network.bytes[i / 8] &= (uint8_t) ~(0x80 >> i % 8);
    network.bits = bits;
    return network;
}

static bool same_bytes(const struct network *a, const struct network *b)
{
    return memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

/* How many bits an address of its spelling has; 0 if it is none. */
static int parse_address(struct network *network, const char *text, size_t length)
{
    char address[INET6_ADDRSTRLEN] = "";

    if (length >= 2 && text[0] == '[' && text[length - 1] == ']') {
        text++;
        length -= 2;
    }
    if (length >= sizeof address)
        return 0;
    memcpy(address, text, length);
    *network = mapped;
    if (inet_pton(AF_INET, address, network->bytes + MAPPED_BYTES) == 1)
        return ALL_BITS - MAPPED_BITS;
    return inet_pton(AF_INET6, address, network->bytes) == 1 ? ALL_BITS : 0;
}

static bool refuse_stray_bits(const struct network *range, const char *text,
                              struct error *error)
{
    const bool four = is_ipv4(range);
    char name[INET6_ADDRSTRLEN];

    inet_ntop(four ? AF_INET : AF_INET6, range->bytes + (four ? MAPPED_BYTES : 0), name,
              sizeof name);
    return error_set(error,
                     "\"%s\" is ambiguous: write %s/%d for the network, or the address "
                     "alone for one machine",
                     text, name, range->bits - (four ? MAPPED_BITS : 0));
}

bool network_parse(struct network *network, const char *text, struct error *error)
{
    const size_t length = strcspn(text, "/");
    struct network address;
    const int width = parse_address(&address, text, length);
    long bits = width;

    if (width == 0)
        return error_set(error,
                         "\"%s\" is not a numeric address or network, such as "
                         "192.168.1.0/24 or 2001:db8::/32",
                         text);
    if (text[length] == '/') {
        const char *digits = text + length + 1;

        bits = strtol(digits, NULL, 10);
        if (*digits == '\0' || digits[strspn(digits, "0123456789")] != '\0' ||
            bits > width)
            return error_set(error, "the prefix length of \"%s\" must be from 0 to %d",
                             text, width);
    }
    *network = masked(address, ALL_BITS - width + (int)bits);
    return same_bytes(network, &address) || refuse_stray_bits(network, text, error);
}

struct network network_of(const struct sockaddr_storage *address)
{
    const struct sockaddr_in *four = (const void *)address;
    const struct sockaddr_in6 *six = (const void *)address;
    struct network network = mapped;

    if (address->ss_family == AF_INET)
        memcpy(network.bytes + MAPPED_BYTES, &four->sin_addr, sizeof four->sin_addr);
    else if (address->ss_family == AF_INET6)
        memcpy(network.bytes, &six->sin6_addr, sizeof six->sin6_addr);
    return network;
}

bool network_contains(const struct network *range, const struct network *address)
{
    const struct network prefix = masked(*address, range->bits);

    return is_ipv4(range) == is_ipv4(address) && same_bytes(range, &prefix);
}

bool network_is_loopback(const struct network *address)
{
    static const struct network six = {{[15] = 1}, ALL_BITS};

    return is_ipv4(address) ? address->bytes[MAPPED_BYTES] == IN_LOOPBACKNET
                            : same_bytes(address, &six);
}

bool network_same_caller(const struct network *a, const struct network *b)
{
    if (is_ipv4(a) || is_ipv4(b))
        return same_bytes(a, b);
    return memcmp(a->bytes, b->bytes, SUBNET_BYTES) == 0;
}
