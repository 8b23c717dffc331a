/* What a bisync station can do that a TD820 cannot, in literal bytes. */
#include "support/test.h"
#include "terminal/bisync/sim/station.h"

#define EBCDIC(content) "32 32 " content " FF "
#define CALL(addresses) EBCDIC("37") EBCDIC(addresses " 2D")
#define ANSWER(content) "32 32 " content " FF"

static struct sim unit = {.fast = true};
static struct bisync station;
static struct bisync_message offered;
static struct buffer written;
static enum bisync_answer verdict;
static usec now;

static enum bisync_answer answer_poll(struct sim *sim, int device,
                                      struct bisync_message *message)
{
    (void)sim, (void)device;
    message->device = offered.device;
    message->is_status = offered.is_status;
    message->transparent = offered.transparent;
    buffer_add(&message->text, buffer_bytes(&offered.text), offered.text.length);
    return offered.text.length > 0 ? BISYNC_MESSAGE : BISYNC_EOT;
}

static void delivered(struct sim *sim, const struct bisync_message *message)
{
    (void)sim, (void)message;
    buffer_clear(&offered.text);
}

static enum bisync_answer answer_select(struct sim *sim, int device)
{
    (void)sim, (void)device;
    return BISYNC_ACK;
}

static enum bisync_answer take_block(struct sim *sim, int device,
                                     const struct buffer *text, bool last,
                                     struct bisync_message *message)
{
    (void)last;
    buffer_clear(&written);
    buffer_add(&written, buffer_bytes(text), text->length);
    return verdict == BISYNC_MESSAGE ? answer_poll(sim, device, message) : verdict;
}

static void start(struct bisync_message message, const char *hex)
{
    static const struct bisync_owner owner = {
        .leading_syns = 2,
        .block_size = 3,
        .has_transparency = true,
        .poll = answer_poll,
        .delivered = delivered,
        .select = answer_select,
        .write = take_block,
    };
    const struct buffer *text = from_hex(hex);

    bisync_release(&station);
    settings_init(bisync_options, &station);
    bisync_configure(&station, &unit, &owner, 0);
    buffer_free(&offered.text);
    offered = message;
    buffer_add(&offered.text, buffer_bytes(text), text->length);
    verdict = BISYNC_ACK;
}

static void exchange(const char *hex, const char *answer)
{
    const struct buffer *from_host = from_hex(hex);
    struct cable_symbol symbol;
    uint8_t bytes[64];
    size_t length = 0;

    for (size_t i = 0; i < from_host->length; i++)
        bisync_receive(&station, buffer_bytes(from_host)[i], now);
    while (length < sizeof bytes && cable_take(&unit.out, now, &symbol))
        bytes[length++] = symbol.byte;
    ck_assert_str_eq(to_hex(bytes, length), answer);
}

TEST(status_has_a_heading)
{
    start((struct bisync_message){.is_status = true}, "40 50");
    exchange(CALL("40 40 7F 7F"), ANSWER("01 6C D9 02 40 40 40 50 03 26 88"));
    exchange(EBCDIC("10 61"), ANSWER("37"));
}

TEST(only_the_first_block_has_addresses)
{
    start((struct bisync_message){.device = 2}, "C1 C2 C3 C4");
    exchange(CALL("40 40 C2 C2"), ANSWER("02 40 C2 C1 C2 C3 26 3A 3B"));
    exchange(EBCDIC("10 61"), ANSWER("02 C4 03 12 C1"));
    exchange(EBCDIC("3D"), ANSWER("02 C4 03 12 C1"));
    exchange(EBCDIC("10 70"), ANSWER("37"));
}

TEST(a_read_is_answered_in_transparent_text)
{
    start((struct bisync_message){.device = 2, .transparent = true}, "10 37");
    verdict = BISYNC_MESSAGE;
    exchange(CALL("60 60 C2 C2"), ANSWER("10 70"));
    exchange(EBCDIC("02 27 F6 03 B7 AA"), ANSWER("10 02 40 C2 10 10 37 10 03 6B 83"));
    exchange(EBCDIC("10 61"), ANSWER("37"));
}

TEST(transparent_text_is_received_and_wack_is_lifted)
{
    start((struct bisync_message){0}, "");
    verdict = BISYNC_WACK;
    exchange(CALL("60 60 C2 C2"), ANSWER("10 70"));
    exchange(EBCDIC("10 02 37 10 10 10 32 32 10 03 5A D0"), ANSWER("10 6B"));
    exchange(EBCDIC("2D"), ANSWER("10 61"));
    ck_assert_str_eq(hex_of(&written), "37 10 32");
}

TEST(transparent_text_for_another_unit_hides_a_poll_until_it_times_out)
{
    start((struct bisync_message){0}, "");
    exchange(CALL("61 61 40 40") "32 32 10 02 " CALL("40 40 7F 7F"), "");
    now += 3 * SECOND;
    exchange(CALL("40 40 7F 7F"), ANSWER("37"));
}
