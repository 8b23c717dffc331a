#include "terminal/teleprinter/blot.h"

#include "util/utf8.h"

#define QUIET (200 * MILLISECOND)

usec blot_due_at(struct blot *blot, const struct station *station, usec now)
{
    if (!blot->awaited || blot->output_id != station->output.last_id) {
        blot->typing &= blot->awaited;
        blot->due_at = now + QUIET;
    }
    blot->awaited = secrecy_is_asked(&station->secrecy);
    blot->output_id = station->output.last_id;
    if (!secrecy_is_asked(&station->secrecy) || blot->typing || station->disabled ||
        queue_can_take(&station->output))
        return NEVER;
    return blot->due_at;
}

void blot_printed(struct blot *blot)
{
    blot->due_at = NEVER;
}

void blot_key(struct blot *blot, uint32_t character)
{
    blot->typing = !utf8_is_control(character);
    blot->due_at = NEVER;
}
