#include <string.h>

#include "sim/replay.h"
#include "support/test.h"

struct stage {
    struct buffer file;
    struct capture capture;
    struct replay *replay;
    struct buffer sent;
    usec now;
};

static void act(void *context, const struct capture_packet *packet)
{
    buffer_add(context, packet->bytes, packet->length);
}

/* A packet for each word: capitals are the host's, * is a secret, and ? a gap. */
static void begin(struct stage *stage, bool polled, const char *words)
{
    const struct capture_line line = {{9600, 8, 1, false}, polled};
    struct error error;

    *stage = (struct stage){0};
    capture_add_head(&stage->file, "a", "[line a]\n", &line);
    for (usec time = 0; *words != '\0'; time += 10 * MILLISECOND) {
        const size_t length = strcspn(words, " ");
        const struct capture_packet packet = {time,
                                              *words == '*'   ? CAPTURE_SECRET
                                              : *words == '?' ? CAPTURE_LOST
                                                              : CAPTURE_BYTES,
                                              .inbound = *words < 'A' || *words > 'Z',
                                              .bytes = (const uint8_t *)words,
                                              .length = length};

        capture_add_packet(&stage->file, &packet);
        words += length + (words[length] == ' ');
    }
    ck_assert(capture_parse(&stage->capture, buffer_bytes(&stage->file),
                            stage->file.length, &error));
    stage->replay =
        replay_new(&stage->capture,
                   &(struct replay_options){
                       .patience = SECOND, .act = act, .context = &stage->sent},
                   0);
}

static void exchange(struct stage *stage, const char *said, const char *answer)
{
    replay_hear(stage->replay, (const uint8_t *)said, strlen(said));
    replay_advance(stage->replay, stage->now);
    assert_text(stage->sent, ""); /* the terminal keeps its pause */
    replay_advance(stage->replay, stage->now += 100 * MILLISECOND);
    assert_text(stage->sent, answer);
    buffer_clear(&stage->sent);
}

static void end(struct stage *stage, enum replay_state state, const char *report)
{
    ck_assert_int_eq(replay_state(stage->replay), state);
    assert_contains(replay_report(stage->replay), report);
    replay_free(stage->replay);
    capture_free(&stage->capture);
    buffer_free(&stage->file);
    buffer_free(&stage->sent);
}

TEST(writes_may_be_divided_otherwise)
{
    struct stage stage;

    begin(&stage, false, "AB C x DE");
    exchange(&stage, "A", "");
    exchange(&stage, "BC", "x");
    exchange(&stage, "DE", "");
    end(&stage, REPLAY_SAME, "no difference in 5 bytes");
}

TEST(a_difference_is_placed_in_its_packet)
{
    struct stage stage;

    begin(&stage, false, "AB CD x");
    exchange(&stage, "ABCE", "");
    end(&stage, REPLAY_DIFFERENT,
        "packet 2, byte 2, at 0.010 s: \n"
        "  expected 41 42 43 [44]\n  received 41 42 43 [45]\n");
}

TEST(silence_is_a_difference)
{
    struct stage stage;

    begin(&stage, false, "A");
    replay_advance(stage.replay, replay_advance(stage.replay, 0));
    end(&stage, REPLAY_DIFFERENT, "received [nothing]");
}

TEST_EACH(idle_polls_may_be_more_or_fewer, 6)
{
    struct stage stage;

    begin(&stage, true, "P n P n P n SEL y");
    for (int i = 0; i < _i; i++)
        exchange(&stage, "P", "n");
    exchange(&stage, "SEL", "y");
    end(&stage, REPLAY_SAME, "no difference");
}

TEST(a_host_that_only_polls_is_different)
{
    struct stage stage;

    begin(&stage, true, "P n P n SEL y");
    while (stage.now < 1100 * MILLISECOND)
        exchange(&stage, "P", "n");
    stage.now += SECOND;
    exchange(&stage, "P", "");
    end(&stage, REPLAY_DIFFERENT, "expected [53] 45 4c");
}

TEST(an_acknowledgement_is_not_idle)
{
    struct stage stage;

    begin(&stage, true, "P n P n P one ACK n P n P two ACK n");
    exchange(&stage, "P", "n");
    exchange(&stage, "P", "n");
    exchange(&stage, "P", "one");
    exchange(&stage, "NAK", "");
    end(&stage, REPLAY_DIFFERENT, "packet 7");
}

TEST(a_poll_that_lacks_its_start_is_left_out)
{
    struct stage stage;

    begin(&stage, true, "? LL n POLL n POLL n");
    exchange(&stage, "POLL", "n");
    exchange(&stage, "POLL", "n");
    end(&stage, REPLAY_SAME, "playing from packet 4");
}

TEST(playing_stops_at_a_secret)
{
    struct stage stage;

    begin(&stage, false, "KEY * WELCOME");
    exchange(&stage, "KEY", "");
    end(&stage, REPLAY_SAME, "packet 2 is a masked secret, so the last 2 cannot");
}

TEST(a_cut_inside_a_block_is_refused)
{
    struct stage stage;
    size_t accepted = 0;

    begin(&stage, false, "A b C");
    for (size_t length = 0; length <= stage.file.length; length++) {
        struct capture capture;
        struct error error;

        accepted += capture_parse(&capture, buffer_bytes(&stage.file), length, &error);
        capture_free(&capture);
    }
    ck_assert_uint_eq(accepted, 3);
    end(&stage, REPLAY_PLAYING, "");
}
