#include "host/link/throttle.h"

#include "code/ascii.h"

struct throttle throttle_for(const struct host_config *host)
{
    return (struct throttle){.char_delay = host->char_delay,
                             .line_delay = host->line_delay};
}

bool throttle_hear(struct throttle *throttle, const uint8_t *bytes, size_t length,
                   usec now)
{
    while (length-- > 0) {
        if (bytes[length] == ASCII_DC1 || bytes[length] == ASCII_DC3) {
            throttle->xoff_ends =
                bytes[length] == ASCII_DC3 ? now + THROTTLE_XOFF_LIMIT : 0;
            return true;
        }
    }
    return false;
}

usec throttle_opens_at(const struct throttle *throttle)
{
    return usec_later(throttle->pause_ends, throttle->xoff_ends);
}

size_t throttle_admit(struct throttle *throttle, const struct buffer *input, usec now)
{
    const uint8_t *bytes = buffer_bytes(input);

    if (now < throttle_opens_at(throttle))
        return 0;
    for (size_t i = 0; i < input->length; i++) {
        const bool ends_line = bytes[i] == '\r' || bytes[i] == '\n';
        const usec pause =
            throttle->char_delay + (ends_line ? throttle->line_delay : 0);

        /* CR LF is one key, and telnet would put a NUL after a lone CR. */
        if (pause > 0 && !(bytes[i] == '\r' && bytes[i + 1] == '\n')) {
            throttle->pause_ends = now + pause;
            return i + 1;
        }
    }
    return input->length;
}

void throttle_open(struct throttle *throttle)
{
    throttle->pause_ends = throttle->xoff_ends = 0;
}
