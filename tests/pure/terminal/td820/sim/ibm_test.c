/* The simulated TD820's look-alike procedures (tables 16 to 21), in literal bytes. */
#include "support/sim_host.h"
#include "terminal/table.h"

#define EBCDIC(content) "32 32 " content " FF "
#define CALL(addresses) EBCDIC("37") EBCDIC(addresses " 2D")
#define ANSWER(content) "32 32 32 32 " content " FF"

#define EOTS "84 84 84 "
#define HI_FROM_A "82 41 48 C9 03 C3"
#define HI_FOR_2260 "82 48 C9 03 82"

#define POLL CALL("40 40 C1 C1")
#define SELECT CALL("60 60 C1 C1")
#define HI_FROM_1 ANSWER("02 40 C1 C8 C9 03 AB 9C")
#define HI_FOR_BSC EBCDIC("02 11 C8 C9 03 92 93")

static struct sim_line *sim_line;
static usec now;

static void line_of(const char *const *addresses, const struct setting_value *options)
{
    sim_line = sim_host_new("td820", true);
    for (; *addresses != NULL; addresses++)
        sim_host_add(sim_line, *addresses, options);
    sim_line_connect(sim_line, true, now);
}

static void line_of_2260(void)
{
    line_of((const char *[]){"1A", "1B", "2A", "1C", NULL},
            OPTIONS({"procedure", "2260"}));
}

static void line_of_bsc(const char *key, const char *value)
{
    line_of((const char *[]){"0:1", "0:2", "1:1", "0:3", NULL},
            OPTIONS({"procedure", "bsc"}, {"code", "ebcdic"}, {key, value}));
}

static void exchange(const char *hex, const char *answer)
{
    sim_host_say(sim_line, hex, now);
    ck_assert_str_eq(sim_host_hear(sim_line, now), answer);
}

static void enter(const char *address, const char *text)
{
    ck_assert(sim_line_enter(sim_line, sim_line_find(sim_line, address), text, now));
}

static const char *heard(const char *address)
{
    return buffer_text(&sim_line_find(sim_line, address)->heard);
}

static const char *complaints(void)
{
    static struct buffer all;

    buffer_clear(&all);
    for (size_t i = 0; i < sim_line_size(sim_line); i++)
        buffer_add_text(&all, buffer_text(&sim_line_station(sim_line, i)->complaints));
    return buffer_text(&all);
}

static const char *const polls[] = {EOTS, "82 " EOTS, EOTS EOTS, "84 ", "81 "};

TEST_EACH(a_2260_poll_has_several_forms, COUNT(polls))
{
    line_of_2260();
    exchange(polls[_i], "");
    exchange("B1 41 A0", "84");
    ck_assert_str_eq(complaints(), "");
}

static const char *const acknowledgements[][2] = {
    {"06", "84"}, {"82 84", ""}, {"82 84 84", ""}};

TEST_EACH(a_2260_message_is_kept_until_acknowledged, COUNT(acknowledgements))
{
    line_of_2260();
    enter("1A", "HI");
    exchange(EOTS "B1 41 A0", HI_FROM_A);
    exchange("95", HI_FROM_A);
    exchange(EOTS "B1 41 A0", HI_FROM_A);
    exchange(acknowledgements[_i][0], acknowledgements[_i][1]);
    exchange("82 " EOTS "B1 41 A0", "84");
    ck_assert_str_eq(complaints(), "");
}

TEST(a_2260_is_selected)
{
    line_of_2260();
    exchange(EOTS "B1 41 C0", "06");
    exchange("82 48 C9 03 84", "95");
    exchange(HI_FOR_2260, "06");
    exchange("82 " EOTS "B1 41 C0", "95");
    ck_assert_str_eq(heard("1A"), "HI");
    ck_assert_str_eq(heard("1B"), "");
    ck_assert_str_eq(complaints(), "the BCC is wrong, by 06\n");
}

TEST(a_2260_group_answers_in_turn)
{
    line_of_2260();
    enter("1A", "HI");
    enter("2A", "NO");
    enter("1C", "HO");
    exchange(EOTS "B1 FF A0", HI_FROM_A);
    exchange(EOTS "B1 FF A0", HI_FROM_A);
    exchange("06", "82 C3 48 CF 03 47");
    exchange("06", "84");
    exchange(EOTS "B1 FF A0", "84");
    ck_assert_str_eq(complaints(), "");
}

TEST(one_2260_answers_a_broadcast)
{
    line_of_2260();
    exchange(EOTS "B1 FF C0", "06");
    exchange(HI_FOR_2260, "06");
    ck_assert_str_eq(heard("1C"), "HI");
    ck_assert_str_eq(heard("2A"), "");
    ck_assert_str_eq(complaints(), "");
}

TEST(a_bisync_message_survives_nak_wack_and_silence)
{
    line_of_bsc(NULL, NULL);
    exchange(POLL, ANSWER("37"));
    enter("0:1", "HI");
    exchange(POLL, HI_FROM_1);
    exchange(EBCDIC("3D"), HI_FROM_1);
    exchange(POLL, HI_FROM_1);
    now += 3 * SECOND;
    exchange("", ANSWER("2D"));
    exchange(EBCDIC("10 6B"), ANSWER("2D"));
    exchange(EBCDIC("10 61"), ANSWER("37"));
    exchange(POLL, ANSWER("37"));
    ck_assert_str_eq(complaints(), "");
}

TEST(a_wrong_ack_is_chased)
{
    line_of_bsc(NULL, NULL);
    enter("0:1", "HI");
    exchange(POLL, HI_FROM_1);
    exchange(EBCDIC("10 70"), ANSWER("2D"));
    exchange(EBCDIC("10 70"), HI_FROM_1);
    ck_assert_str_eq(complaints(), "ACK0 came in place of ACK1\n");
}

TEST_EACH(a_unit_answers_a_general_poll_in_turn, 2)
{
    line_of_bsc(NULL, NULL);
    enter("0:1", "HI");
    enter("1:1", "NO");
    enter("0:3", "HO");
    exchange(CALL("40 40 7F 7F"), HI_FROM_1);
    if (_i == 0) {
        exchange(EBCDIC("10 61"), ANSWER("02 40 C3 C8 D6 03 A2 14"));
        exchange(EBCDIC("10 70"), ANSWER("37"));
    } else {
        exchange(EBCDIC("10 7C"), ANSWER("37"));
        exchange(CALL("40 40 7F 7F"), ANSWER("02 40 C3 C8 D6 03 A2 14"));
        exchange(EBCDIC("10 61"), ANSWER("37"));
    }
    exchange(CALL("40 40 7F 7F"), ANSWER("37"));
    ck_assert_str_eq(complaints(), "");
}

TEST(a_bisync_select_survives_delay_and_damage)
{
    line_of_bsc(NULL, NULL);
    exchange(SELECT, ANSWER("10 70"));
    exchange(EBCDIC("02 2D"), ANSWER("3D"));
    exchange(EBCDIC("02 C8 2D"), ANSWER("3D"));
    exchange(EBCDIC("02 C8 03 37 37"), ANSWER("3D"));
    exchange(HI_FOR_BSC, ANSWER("10 61"));
    exchange(EBCDIC("2D"), ANSWER("10 61"));
    exchange(EBCDIC("01 C8 1F 16 08 32 32 C9 26 D7 8A"), ANSWER("10 70"));
    ck_assert_str_eq(heard("0:1"), "HIHI");
    exchange(SELECT, ANSWER("10 6B"));
    ck_assert(sim_line_press(sim_line, sim_line_station(sim_line, 0), "rcv", now));
    exchange(EBCDIC("2D"), ANSWER("10 70"));
    ck_assert_str_eq(complaints(), "a block's check is wrong\n");
}

TEST(a_block_may_answer_a_message)
{
    line_of_bsc(NULL, NULL);
    enter("0:1", "HI");
    exchange(POLL, HI_FROM_1);
    exchange(HI_FOR_BSC, ANSWER("10 70"));
    exchange(POLL, ANSWER("37"));
    ck_assert_str_eq(heard("0:1"), "HI");
}

TEST(a_damaged_eot_neither_acknowledges_nor_misdirects)
{
    line_of_bsc(NULL, NULL);
    enter("0:1", "HI");
    exchange(POLL, HI_FROM_1);
    exchange(EBCDIC("02") EBCDIC("40 40 C1 C1 2D"), ANSWER("3D"));
    exchange(POLL, HI_FROM_1);
    exchange(EBCDIC("10 61"), ANSWER("37"));
    exchange(SELECT, ANSWER("10 70"));
    exchange(EBCDIC("36") EBCDIC("60 60 C2 C2 2D"), "");
}

TEST(one_terminal_answers_a_general_select)
{
    line_of_bsc(NULL, NULL);
    exchange(CALL("60 60 7F 7F"), ANSWER("10 70"));
    exchange(HI_FOR_BSC, ANSWER("10 61"));
    ck_assert_str_eq(heard("0:3"), "HI");
    ck_assert_str_eq(heard("1:1"), "");
    ck_assert_str_eq(complaints(), "");
}

TEST(transparent_text_halts_it_until_eot)
{
    line_of_bsc(NULL, NULL);
    exchange(SELECT, ANSWER("10 70"));
    exchange(EBCDIC("10 02 C8 10 03 00 00") EBCDIC("2D"), "");
    exchange(POLL, ANSWER("37"));
    assert_contains(complaints(), "no transparent mode");
}

TEST(a_call_needs_two_syn_after_eot)
{
    line_of_bsc(NULL, NULL);
    exchange("32 32 37 40 40 C1 C1 2D FF", "");
    assert_contains(complaints(), "came after 0 SYN");
}

TEST(bisync_in_ascii)
{
    line_of_bsc("code", "ascii");
    enter("0:1", "HI");
    exchange("16 16 04 FF 16 16 20 20 A2 A2 85 FF",
             "16 16 16 16 02 20 C1 C8 49 83 E3 FF");
    exchange("16 16 10 31 FF", "16 16 16 16 04 FF");
    exchange("16 16 04 FF 16 16 AD AD C1 C1 85 FF", "16 16 16 16 10 B0 FF");
    exchange("16 16 02 48 49 83 02 FF", "16 16 16 16 15 FF");
    exchange("16 16 02 C8 49 83 02 FF", "16 16 16 16 10 31 FF");
    ck_assert_str_eq(heard("0:1"), "HI");
}

TEST(bare_framing)
{
    line_of_bsc("framing", "bare");
    enter("0:1", "HI");
    exchange("37 40 40 C1 C1 2D", "02 40 C1 C8 C9 03");
    exchange("10 61", "37");
    exchange("37 60 60 C1 C1 2D", "10 70");
    exchange("02 C8 1F C9 03", "10 61");
    ck_assert_str_eq(heard("0:1"), "HI");
    ck_assert_str_eq(complaints(), "");
}

TEST(a_read_heading_is_inserted)
{
    line_of_bsc("read-heading", "yes");
    enter("0:1", "HI");
    exchange(POLL, ANSWER("02 40 C1 7D 40 40 C8 C9 03 5D 71"));
}

static const struct {
    const char *address;
    struct setting_value options[3];
    const char *error;
} mistakes[] = {
    {"1A", {{"procedure", "bsc"}}, "CU:DEVICE"},
    {"0:32", {{"procedure", "bsc"}}, "CU:DEVICE"},
    {"0:", {{"procedure", "bsc"}}, "CU:DEVICE"},
    {"1p", {{"procedure", "2260"}}, "space to o"},
    {"1A", {{"procedure", "2260"}, {"code", "ebcdic"}}, "procedure=bsc"},
    {"1A", {{"procedure", "2260"}, {"group-poll", "1G"}}, "has no"},
};

TEST_EACH(a_mistake_is_explained, COUNT(mistakes))
{
    struct error error;

    ck_assert_ptr_null(sim_new(sim_type_find("td820", &error), mistakes[_i].address,
                               mistakes[_i].options, true, &error));
    assert_contains(error.text, mistakes[_i].error);
}
