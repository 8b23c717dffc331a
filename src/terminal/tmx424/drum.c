#include "terminal/tmx424/drum.h"

#include "terminal/tmx424/multiplexer.h"
#include "util/utf8.h"

enum {
    FEWEST_SIGNS = 2,
    MOST_SIGNS = 20,
    MOST_FRAMES = 2 * MOST_SIGNS + 8, /* with shifts and two line ends */
};

static enum drum_part next_part(const struct drum *drum, uint8_t frame, uint32_t key)
{
    const bool ends_line = key == '\r' || key == '\n';

    if (drum->part == DRUM_START && frame == 0)
        return DRUM_NONE; /* a tape's leader */
    if (!ends_line && utf8_is_control(key))
        return drum->part;
    switch (drum->part) {
    case DRUM_START:
        return key == '\r' ? DRUM_RETURN : DRUM_NONE;
    case DRUM_RETURN:
        if (key == '\r')
            return DRUM_RETURN;
        return key == '\n' ? DRUM_NAME : DRUM_NONE;
    case DRUM_NAME:
        return ends_line && drum->signs > 0 ? DRUM_END : DRUM_NAME;
    case DRUM_END:
        return ends_line ? DRUM_END : DRUM_NONE;
    case DRUM_NONE:
        break;
    }
    return DRUM_NONE;
}

void drum_hear(struct drum *drum, uint8_t frame, uint32_t key, bool mid_line, usec now)
{
    const usec each = drum->character_time;

    if (now >= drum->ends_at)
        *drum = (struct drum){.character_time = each,
                              .part = mid_line ? DRUM_NONE : DRUM_START,
                              .began_at = now};
    /* Never before the multiplexer's own interrupt, or one press would count twice. */
    drum->ends_at = now + each + usec_later(TMX424_PAUSE, each + WIRE_ADAPTER_DELAY);
    drum->part = next_part(drum, frame, key);
    if (drum->part == DRUM_NONE)
        return;
    const usec latest =
        drum->began_at + drum->frames * each * 9 / 8 + each / 2 + WIRE_ADAPTER_DELAY;

    drum->signs += !utf8_is_control(key);
    if (now > latest || ++drum->frames > MOST_FRAMES || drum->signs > MOST_SIGNS)
        drum_forget(drum);
}

usec drum_deadline(const struct drum *drum)
{
    return drum->part == DRUM_NONE ? NEVER : drum->ends_at;
}

bool drum_has_answered(struct drum *drum, usec now)
{
    if (now < drum_deadline(drum))
        return false;
    drum_forget(drum);
    return drum->signs >= FEWEST_SIGNS;
}

void drum_forget(struct drum *drum)
{
    drum->part = DRUM_NONE;
}
