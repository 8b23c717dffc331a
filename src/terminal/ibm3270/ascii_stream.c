#include "terminal/ibm3270/ascii_stream.h"

#include "code/ebcdic.h"
#include "terminal/bisync/send.h"
#include "terminal/ibm3270/stream.h"

enum {
    HEADING = 3 /* ESC, command and WCC; or AID and cursor address */
};

/* How many bytes after this one are an address or an attribute. */
static size_t operands(uint8_t code)
{
    if (code == IBM3270_SBA || code == IBM3270_EUA || code == IBM3270_RA)
        return 2;
    return code == IBM3270_SF ? 1 : 0;
}

static bool is_sign(uint32_t character)
{
    return character >= ' ' && character <= '~';
}

void ibm3270_to_ascii(const uint8_t *stream, size_t length, struct buffer *ascii)
{
    size_t text_at = HEADING;

    for (size_t i = 0; i < length; i++) {
        const uint32_t sign = ebcdic_to_unicode(stream[i]);
        const uint8_t code =
            i >= text_at && is_sign(sign) ? (uint8_t)sign : ebcdic_to_ascii(stream[i]);

        if (i >= text_at)
            text_at = i + 1 + operands(stream[i]);
        buffer_add_byte(ascii, bsc_send_is_control(&bsc_ascii, code) ? '?' : code);
    }
}

void ibm3270_from_ascii(const uint8_t *ascii, size_t length, struct buffer *stream)
{
    size_t text_at = HEADING;

    for (size_t i = 0; i < length; i++) {
        const uint8_t code = i >= text_at && is_sign(ascii[i])
                                 ? (uint8_t)ebcdic_from_unicode(ascii[i])
                                 : ebcdic_from_ascii(ascii[i]);

        if (i >= text_at)
            text_at = i + 1 + operands(code);
        buffer_add_byte(stream, code);
    }
}
