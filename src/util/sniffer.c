/*
 * The request line of RFC 9112 section 3, the record of RFC 8446 section 5.1, and the
 * banner of RFC 4253 section 4.2.
 */
#include "util/sniffer.h"

#include <string.h>

#define VERSION_PREFIX "HTTP/"
#define SSH_BANNER "SSH-2.0-"

enum {
    /* A page chooses the path, and so could put off the version for ever. */
    LONGEST_PATH = 512,
    TLS_HANDSHAKE = 22,
    TLS_MAJOR = 3,
    TLS_LAST_MINOR = 4,
    TLS_HEADER = 5,
    TLS_CLIENT_HELLO = 1,
};

static bool is_visible(uint8_t byte)
{
    return byte > ' ' && byte != 0x7F;
}

static bool is_token(uint8_t byte)
{
    return is_visible(byte) && byte < 0x80 &&
           strchr("\"(),/:;<=>?@[\\]{}", byte) == NULL;
}

static enum sniffer_state in_method(struct sniffer *sniffer, uint8_t byte)
{
    const size_t place = sniffer->length;

    if (sniffer->banner == place && byte == (uint8_t)SSH_BANNER[place] &&
        ++sniffer->banner == strlen(SSH_BANNER))
        return SNIFFER_SSH;
    if (place == 0 && byte == TLS_HANDSHAKE)
        return SNIFFER_RECORD;
    if (place > 0 && byte == ' ')
        return SNIFFER_TARGET;
    return is_token(byte) ? SNIFFER_METHOD : SNIFFER_ORDINARY;
}

static enum sniffer_state in_target(struct sniffer *sniffer, uint8_t byte)
{
    if (sniffer->length == 0)
        sniffer->is_path = byte == '/';
    else if (byte == ' ')
        return SNIFFER_VERSION;
    if (!is_visible(byte))
        return SNIFFER_ORDINARY;
    return sniffer->is_path && sniffer->length >= LONGEST_PATH ? SNIFFER_HTTP
                                                               : SNIFFER_TARGET;
}

static enum sniffer_state in_version(size_t place, uint8_t byte)
{
    if (place == strlen(VERSION_PREFIX))
        return byte >= '0' && byte <= '9' ? SNIFFER_HTTP : SNIFFER_ORDINARY;
    return byte == (uint8_t)VERSION_PREFIX[place] ? SNIFFER_VERSION : SNIFFER_ORDINARY;
}

/* In text the second byte is Ctrl-C, which must not act, so there it has to decide. */
static enum sniffer_state in_record(size_t place, uint8_t byte, bool binary)
{
    if ((place == 1 && byte != TLS_MAJOR) || (place == 2 && byte > TLS_LAST_MINOR))
        return SNIFFER_ORDINARY;
    if (place == TLS_HEADER)
        return byte == TLS_CLIENT_HELLO ? SNIFFER_TLS : SNIFFER_ORDINARY;
    return binary ? SNIFFER_RECORD : SNIFFER_TLS;
}

static enum sniffer_state next_state(struct sniffer *sniffer, uint8_t byte, bool binary)
{
    switch (sniffer->state) {
    case SNIFFER_METHOD:
        return in_method(sniffer, byte);
    case SNIFFER_TARGET:
        return in_target(sniffer, byte);
    case SNIFFER_VERSION:
        return in_version(sniffer->length, byte);
    case SNIFFER_RECORD:
        return in_record(sniffer->length + 1, byte, binary);
    default:
        return sniffer->state;
    }
}

const char *sniffer_check(struct sniffer *sniffer, const uint8_t *bytes, size_t length,
                          bool binary)
{
    for (size_t i = 0; i < length && sniffer->state < SNIFFER_ORDINARY; i++) {
        const enum sniffer_state next = next_state(sniffer, bytes[i], binary);

        sniffer->length = next == sniffer->state ? sniffer->length + 1 : 0;
        sniffer->state = next;
    }
    if (sniffer->state == SNIFFER_HTTP)
        return "it opened with an HTTP request";
    if (sniffer->state == SNIFFER_SSH)
        return "it opened with an SSH banner";
    return sniffer->state == SNIFFER_TLS ? "it opened with a TLS hello" : NULL;
}
