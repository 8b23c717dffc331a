/* A capture comes from a stranger. Whatever can be read must also play to an end. */
#include "fuzz/targets.h"
#include "sim/replay.h"

static void act(void *context, const struct capture_packet *packet)
{
    (void)context;
    require(packet->kind != CAPTURE_SECRET);
}

static void play(const struct capture *capture)
{
    const struct replay_options options = {.patience = SECOND, .act = act};
    struct replay *replay = replay_new(capture, &options, 0);

    for (size_t i = 0; i < capture->count; i++)
        if (!capture->packets[i].inbound)
            replay_hear(replay, capture->packets[i].bytes, capture->packets[i].length);
    for (usec now = 0; now != NEVER;)
        now = replay_advance(replay, now);
    require(replay_state(replay) != REPLAY_PLAYING && replay_report(replay)[0] != '\0');
    replay_free(replay);
}

void fuzz_capture(struct script *script)
{
    struct capture capture;
    struct error error;

    if (capture_parse(&capture, script->bytes, script->length, &error))
        play(&capture);
    capture_free(&capture);
}
