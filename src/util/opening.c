/* The request line of RFC 9112 section 3, and the record of RFC 8446 section 5.1. */
#include "util/opening.h"

#include <string.h>

#define VERSION_PREFIX "HTTP/"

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

static enum opening_state in_method(size_t place, uint8_t byte)
{
    if (place == 0 && byte == TLS_HANDSHAKE)
        return OPENING_RECORD;
    if (place > 0 && byte == ' ')
        return OPENING_TARGET;
    return is_token(byte) ? OPENING_METHOD : OPENING_ORDINARY;
}

static enum opening_state in_target(struct opening *opening, uint8_t byte)
{
    if (opening->length == 0)
        opening->is_path = byte == '/';
    else if (byte == ' ')
        return OPENING_VERSION;
    if (!is_visible(byte))
        return OPENING_ORDINARY;
    return opening->is_path && opening->length >= LONGEST_PATH ? OPENING_HTTP
                                                               : OPENING_TARGET;
}

static enum opening_state in_version(size_t place, uint8_t byte)
{
    if (place == strlen(VERSION_PREFIX))
        return byte >= '0' && byte <= '9' ? OPENING_HTTP : OPENING_ORDINARY;
    return byte == (uint8_t)VERSION_PREFIX[place] ? OPENING_VERSION : OPENING_ORDINARY;
}

/* In text the second byte is Ctrl-C, which must not act, so there it has to decide. */
static enum opening_state in_record(size_t place, uint8_t byte, bool binary)
{
    if ((place == 1 && byte != TLS_MAJOR) || (place == 2 && byte > TLS_LAST_MINOR))
        return OPENING_ORDINARY;
    if (place == TLS_HEADER)
        return byte == TLS_CLIENT_HELLO ? OPENING_TLS : OPENING_ORDINARY;
    return binary ? OPENING_RECORD : OPENING_TLS;
}

static enum opening_state next_state(struct opening *opening, uint8_t byte, bool binary)
{
    switch (opening->state) {
    case OPENING_METHOD:
        return in_method(opening->length, byte);
    case OPENING_TARGET:
        return in_target(opening, byte);
    case OPENING_VERSION:
        return in_version(opening->length, byte);
    case OPENING_RECORD:
        return in_record(opening->length + 1, byte, binary);
    default:
        return opening->state;
    }
}

const char *opening_judge(struct opening *opening, const uint8_t *bytes, size_t length,
                          bool binary)
{
    for (size_t i = 0; i < length && opening->state < OPENING_ORDINARY; i++) {
        const enum opening_state next = next_state(opening, bytes[i], binary);

        opening->length = next == opening->state ? opening->length + 1 : 0;
        opening->state = next;
    }
    if (opening->state == OPENING_HTTP)
        return "it opened with an HTTP request";
    return opening->state == OPENING_TLS ? "it opened with a TLS hello" : NULL;
}
