/* The multiplexer alone, command by command. */
#include "support/test.h"
#include "terminal/tmx424/multiplexer.h"

enum {
    FIRST = 2,
    LAST = 25
};

#define PAUSE (335 * MILLISECOND)

static struct tmx424 tmx;
static struct wire wire;

static void plug_in(enum tmx424_category category)
{
    wire_init(&wire, &(struct framing){110, 8, 2, false}, true);
    tmx424_connect(&tmx, FIRST, &wire, category, true);
}

static uint32_t sense(int address, enum tmx424_modification modification)
{
    uint32_t word;

    ck_assert_int_eq(tmx424_sense(&tmx, address, modification, &word), TMX424_ACCEPTED);
    return word;
}

#define assert_word(address, word)                                                     \
    ck_assert_uint_eq(sense(address, TMX424_SENSE_DATA), word)
#define assert_sent(hex) ck_assert_str_eq(hex_of(&wire.queue), hex)

TEST(a_register_gathers_terminals_until_it_is_sensed)
{
    plug_in(TMX424_ISO);
    tmx424_connect(&tmx, LAST, &wire, TMX424_CCITT2, false);
    ck_assert_uint_eq(sense(FIRST, TMX424_SENSE_CATEGORY), 0);
    ck_assert_uint_eq(sense(LAST, TMX424_SENSE_CATEGORY), 1);
    tmx424_read(&tmx, FIRST, 0);
    tmx424_read(&tmx, LAST, 0);
    tmx424_receive(&tmx, FIRST, 0xC3, 0);
    tmx424_receive(&tmx, LAST, 0xE1, 0);
    assert_word(0, 0x800001);
    assert_word(0, 0);
    assert_word(FIRST, 0x43);
    assert_word(LAST, 0x01);
    assert_sent("C3");
}

TEST(only_an_available_terminal_responds)
{
    uint32_t word;

    ck_assert_int_eq(tmx424_read(&tmx, FIRST, 0), TMX424_DISCONNECTED);
    plug_in(TMX424_ISO);
    tmx424_read(&tmx, FIRST, 0);
    ck_assert_int_eq(tmx424_write(&tmx, FIRST, 'A', 0), TMX424_BUSY);
    ck_assert_int_eq(tmx424_sense(&tmx, FIRST, TMX424_SENSE_DATA, &word), TMX424_BUSY);
    assert_sent("");
}

TEST(a_command_clears_the_status)
{
    plug_in(TMX424_ISO);
    tmx424_read(&tmx, FIRST, 0);
    tmx424_receive(&tmx, FIRST, 0x43, 0);
    assert_word(FIRST, TMX424_TRANSMISSION_ERROR | 0x43);
    tmx424_write(&tmx, FIRST, 'C', 0);
    assert_sent("43 C3");
    wire_release(&wire, 2, 0);
    tmx424_advance(&tmx, FIRST, 0);
    assert_word(FIRST, 0);
}

TEST_EACH(an_operation_times_out_in_two_to_four_seconds, 2)
{
    plug_in(TMX424_ISO);
    if (_i == 0)
        tmx424_read(&tmx, FIRST, 0);
    else
        tmx424_write(&tmx, FIRST, 'A', 0);
    tmx424_advance(&tmx, FIRST, 2 * SECOND);
    assert_word(0, 0);
    tmx424_advance(&tmx, FIRST, 4 * SECOND);
    assert_word(0, 0x800000);
    assert_word(FIRST, TMX424_TIME_OUT);
}

TEST(a_block_outlasts_a_read_and_stops_the_count)
{
    plug_in(TMX424_ISO);
    tmx424_receive(&tmx, FIRST, 0x55, 0);
    tmx424_read(&tmx, FIRST, 0);
    for (usec now = 0; now <= SECOND; now += 250 * MILLISECOND) {
        tmx424_advance(&tmx, FIRST, now);
        tmx424_receive(&tmx, FIRST, 0x55, now);
    }
    tmx424_advance(&tmx, FIRST, SECOND + PAUSE);
    assert_word(1, 0);
    tmx424_receive(&tmx, FIRST, 0x41, SECOND + PAUSE);
    assert_word(FIRST, 0x41);
    assert_sent("41");
}

static const struct {
    enum tmx424_category category;
    uint8_t byte;
    int needed;
} keys[] = {
    {TMX424_ISO, 0x00, 12},    {TMX424_ISO, 0xFF, 12},   {TMX424_ISO, 0x55, 3},
    {TMX424_ISO, 0xAA, 3},     {TMX424_ISO, 0x41, 4},    {TMX424_ISO, 0xC3, 6},
    {TMX424_CCITT2, 0x1F, 12}, {TMX424_CCITT2, 0x15, 4}, {TMX424_CCITT2, 0x01, 6},
};

TEST_EACH(twelve_transitions_and_a_pause_interrupt, COUNT(keys))
{
    plug_in(keys[_i].category);
    for (int i = 1; i < keys[_i].needed; i++)
        tmx424_receive(&tmx, FIRST, keys[_i].byte, 0);
    tmx424_advance(&tmx, FIRST, PAUSE);
    assert_word(1, 0);

    for (int i = 0; i < keys[_i].needed; i++)
        tmx424_receive(&tmx, FIRST, keys[_i].byte, SECOND);
    tmx424_advance(&tmx, FIRST, SECOND + 166 * MILLISECOND);
    assert_word(1, 0);
    tmx424_advance(&tmx, FIRST, SECOND + PAUSE);
    assert_word(1, 0x800000);
    assert_word(1, 0);
    assert_sent("");
}
