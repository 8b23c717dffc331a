/* Bisync in literal bytes: 2553 2870, tables 19, 20 and 21. */
#include <stdio.h>

#include "support/bench.h"
#include "terminal/table.h"

#define FRAMED(content) "32 32 " content " FF"

/* In EBCDIC. Each call follows an EOT. */
#define POLL EOT " " FRAMED("40 40 40 40 2D")
#define GENERAL_POLL EOT " " FRAMED("40 40 7F 7F 2D")
#define SELECT EOT " " FRAMED("60 60 40 40 2D")
#define EOT FRAMED("37")
#define ENQ FRAMED("2D")
#define NAK FRAMED("3D")
#define ACK0 FRAMED("10 70")
#define ACK1 FRAMED("10 61")
#define WACK FRAMED("10 6B")
#define RVI FRAMED("10 7C")
#define HI FRAMED("02 40 40 C8 C9 03 83 A0")
#define UNAVAILABLE FRAMED("01 6C D9 02 40 40 40 50 03 26 88")
#define READY FRAMED("01 6C D9 02 40 40 C2 40 03 8B 60")
#define REJECTED FRAMED("01 6C D9 02 40 40 40 60 03 32 88")
#define WRITE_HI FRAMED("02 27 F5 C2 C8 C9 03 20 D5")
#define READ_MODIFIED FRAMED("02 27 F6 03 B7 AA")
#define ABC FRAMED("02 40 40 7D 40 4A 11 40 C7 81 82 83 03 61 96")

static struct bench_station *station;

static void start(const char *terminal, const char *keys)
{
    bench_line(terminal, "bsc", keys);
    station = bench_add(ROLE_STATION, "address=0:0");
    bench_start();
}

static void start_td820(void)
{
    start("td820", "code=ebcdic");
    host_says(POLL);
}

static void start_3270(void)
{
    start("3270", "");
    host_says(GENERAL_POLL);
}

static uint64_t faults(enum fault fault)
{
    return bench.circuit.faults[fault];
}

static void add_record(const char *hex)
{
    const struct buffer *record = from_hex(hex);

    queue_add(&station->station.output, ORIGIN_RECORD, buffer_text(record),
              record->length);
}

/* Answers the poll that is out, and the select that follows it. */
static void accept_select(void)
{
    terminal_says(EOT);
    host_says(SELECT);
    terminal_says(ACK0);
}

/* The block that the host sends now, whatever its length. */
static const char *hear_block(void)
{
    bench_wait(SECOND);
    return bench_hear(bench.said.length);
}

static void start_write(void)
{
    start_3270();
    add_record("F5 C2 C8 C9");
    accept_select();
    host_says(WRITE_HI);
}

static void assert_input(const char *hex)
{
    ck_assert_str_eq(hex_of(&station->input), hex);
}

TEST(a_poll_in_ebcdic_has_two_syns_and_a_pad)
{
    start("td820", "code=ebcdic");
    host_says("32 32 37 FF 32 32 40 40 40 40 2D FF");
    terminal_says("55 32 32 " HI);
    host_says("32 32 10 61 FF");
    terminal_says("32 32 37");
    host_says("32 32 37 FF");
    assert_text(station->input, "HI\n");
    ck_assert_uint_eq(faults(FAULT_PROTOCOL), 0);
}

TEST(ascii_has_odd_parity_and_an_lrc)
{
    start("td820", "syn-count=3");
    host_says("16 16 16 04 FF 16 16 16 20 20 20 20 85 FF");
    terminal_says("16 16 02 20 20 48 49 83 02 FF");
    host_says("16 16 16 15 FF");
    ck_assert_uint_eq(faults(FAULT_PARITY), 1);
    terminal_says("16 16 02 20 20 C8 97 DF FF");
    host_says("16 16 16 10 31 FF");
    terminal_says("16 16 02 49 83 4A FF");
    host_says("16 16 16 10 B0 FF");
    assert_text(station->input, "HI\n");
}

static const struct {
    const char *code;
    const char *address;
    const char *poll;
    const char *select;
} addresses[] = {
    {"code=ebcdic framing=bare", "address=1:10", "37 C1 C1 4A 4A 2D",
     "37 61 61 4A 4A 2D"},
    {"code=ebcdic framing=bare", "address=31:17", "37 5F 5F D1 D1 2D",
     "37 7F 7F D1 D1 2D"},
    {"framing=bare", "address=10:15", "04 5B 5B A1 A1 85", "04 7C 7C A1 A1 85"},
};

TEST_EACH(addresses_follow_the_tables, COUNT(addresses))
{
    bench_line("td820", "bsc", addresses[_i].code);
    station = bench_add(ROLE_STATION, addresses[_i].address);
    bench_start();
    host_says(addresses[_i].poll);
    bench_queue(station, "HI\n");
    terminal_says(_i < 2 ? "37" : "04");
    host_says(addresses[_i].select);
}

TEST(an_address_is_two_numbers_below_32)
{
    static const char *const bad[] = {"",     "1",     "1:",  ":1",           "32:0",
                                      "0:32", "1:2:3", "A:1", "99999999999:1"};
    struct error error;
    const struct discipline *row = discipline_find("3270", NULL, &error);
    char address[ADDRESS_SIZE];

    for (size_t i = 0; i < COUNT(bad); i++)
        ck_assert_msg(!row->parse_address(bad[i], address, &error), "%s", bad[i]);
    ck_assert(row->parse_address("031:02", address, &error));
    ck_assert_str_eq(address, "31:2");
}

static const char *const spellings_of_hi[] = {
    HI,
    FRAMED("02 40 40 C8 32 32 C9 03 83 A0"),
    FRAMED("02 40 40 C8 1F 02 1C C9 03 16 51"),
    FRAMED("02 40 40 C8 1F 02 1C 32 32 02 C9 03 B7 91"),
    FRAMED("10 02 40 40 C8 10 32 C9 10 03 83 A0"),
    FRAMED("10 02 40 40 C8 10 1F 02 1C 10 02 C9 10 03 B3 51"),
};

TEST_EACH(a_block_may_be_split_anywhere, COUNT(spellings_of_hi))
{
    const size_t length = from_hex(spellings_of_hi[_i])->length;

    start_td820();
    for (size_t cut = 1; cut < length - 1; cut++) {
        buffer_clear(&station->input);
        bench_receive(buffer_bytes(from_hex(spellings_of_hi[_i])), cut);
        host_is_quiet(SECOND);
        bench_receive(buffer_bytes(from_hex(spellings_of_hi[_i])) + cut, length - cut);
        host_says(ACK1);
        assert_text(station->input, "HI\n");
        terminal_says(EOT);
        host_says(POLL);
    }
}

TEST(check_bytes_may_look_like_syn_or_pad)
{
    start("td820", "code=ebcdic");
    host_says("32 32 37 FF 32 32 40 40 40 40 2D FF");
    terminal_says("32 32 02 40 40 C1 C9 C4 D8 F4 03 32 FF FF");
    host_says("32 32 10 61 FF");
    terminal_says("32 32 02 40 40 C1 C3 D1 D9 F4 03 FF 32 FF");
    host_says("32 32 10 70 FF");
}

TEST(bare_framing_has_no_syn_check_or_pad)
{
    start("3270", "framing=bare");
    host_says("37 40 40 7F 7F 2D");
    add_record("F6");
    terminal_says("37");
    host_says("37 60 60 40 40 2D");
    terminal_says("10 70");
    host_says("02 27 F5 C2 03");
    terminal_says("10 61");
    host_says("37 40 40 7F 7F 2D");
    terminal_says("37");
    host_says("37 60 60 40 40 2D");
    terminal_says("10 70");
    host_says("02 27 F6 03");
    terminal_says("02 40 40 7D 1F 40 26");
    host_says("10 61");
    terminal_says("10 02 C1 10 03");
    host_says("10 70");
    assert_input("7D 40 C1");
}

TEST(a_read_heading_is_dropped)
{
    start("td820", "code=ebcdic read-heading=yes");
    host_says(POLL);
    terminal_says(FRAMED("02 40 40 7D 40 40 C8 C9 03 CC 79"));
    host_says(ACK1);
    assert_text(station->input, "HI\n");
}

TEST(only_the_last_block_waits_for_the_store)
{
    start_td820();
    bench.slow_store = true;
    terminal_says(FRAMED("02 40 40 C8 26 C2 0E"));
    host_says(ACK1);
    terminal_says(FRAMED("02 C9 03 16 51"));
    host_is_quiet(MINUTE);
    bench_commit(station, true);
    host_says(ACK0);
    assert_text(station->input, "HI\n");
}

TEST(a_message_that_cannot_be_stored_stays_with_the_terminal)
{
    start_td820();
    bench.slow_store = true;
    terminal_says(HI);
    bench_commit(station, false);
    host_says(POLL);
    terminal_says(HI);
    bench_commit(station, true);
    host_says(ACK1);
    assert_text(station->input, "HI\n");
}

TEST(a_bad_block_is_refused_until_the_retries_are_used)
{
    start_td820();
    for (int i = 0; i < 3; i++) {
        terminal_says(FRAMED("02 40 40 C8 1F 00 00 C9 03 16 51"));
        host_says(NAK);
    }
    terminal_says(FRAMED("02 40 40 C8 C9 03 00 00"));
    host_says(POLL);
    ck_assert_uint_eq(faults(FAULT_CHECK), 4);
    assert_text(station->input, "");
}

TEST(enq_brings_the_last_reply_again)
{
    start_td820();
    terminal_says(HI);
    host_says(ACK1);
    host_is_quiet(3 * SECOND);
    terminal_says(ENQ);
    host_says(ACK1);
    terminal_says(EOT);
    host_says(POLL);
    assert_text(station->input, "HI\n");
}

TEST(a_message_whose_acknowledgement_was_lost_is_not_taken_twice)
{
    start_td820();
    terminal_says(HI);
    host_says(ACK1);
    host_says(POLL);
    terminal_says(HI);
    host_says(ACK1);
    assert_text(station->input, "HI\n");
    terminal_says(EOT);
    host_says(POLL);
    terminal_says(HI);
    host_says(ACK1);
    assert_text(station->input, "HI\nHI\n");
}

TEST(ttd_is_answered_with_nak_and_a_forward_abort_drops_the_message)
{
    start_td820();
    terminal_says(FRAMED("02 40 40 E7 26 DE 3E"));
    host_says(ACK1);
    terminal_says(FRAMED("02 2D"));
    host_says(NAK);
    terminal_says(FRAMED("02 E7 E7 2D"));
    host_says(NAK);
    terminal_says(EOT);
    host_says(POLL);
    terminal_says(HI);
    host_says(ACK1);
    assert_text(station->input, "HI\n");
}

TEST(half_a_frame_times_out)
{
    start_td820();
    terminal_says("32 32 02 40 40 C8");
    host_says(POLL);
    ck_assert_uint_eq(faults(FAULT_PROTOCOL), 1);
    terminal_says(HI);
    host_says(ACK1);
    assert_text(station->input, "HI\n");
}

TEST(a_frame_past_the_limit_is_refused)
{
    start_td820();
    terminal_says("32 32 02 40 40");
    for (int i = 0; i < 8190; i++)
        terminal_says("C1");
    ck_assert_uint_eq(faults(FAULT_OVERRUN), 1);
    host_says(POLL);
    assert_text(station->input, "");
}

TEST(an_enq_that_crosses_a_poll_is_passed_over)
{
    start_td820();
    terminal_says(ENQ " " HI);
    host_says(ACK1);
}

TEST(a_late_answer_is_passed_over)
{
    start_td820();
    terminal_says(ACK0 " " FRAMED("02 C1 40 E7 03 37 D9"));
    host_is_quiet(SECOND);
    bench_queue(station, "HI\n");
    terminal_says(EOT);
    host_says(SELECT);
    terminal_says(EOT);
    host_is_quiet(SECOND);
    terminal_says(ACK0);
    assert_contains(hear_block(), "C8 C9");
    terminal_says(ACK1);
    host_says(POLL);
    assert_text(station->delivered, "HI\n");
    ck_assert_uint_eq(faults(FAULT_PROTOCOL), 3);
}

TEST(a_td820s_own_codes_cannot_end_a_block)
{
    bench_line("td820", "bsc", "code=ebcdic");
    station = bench_add(ROLE_STATION, "address=0:0 control-codes=yes");
    bench_start();
    host_says(POLL);
    bench_queue(station, "A\037B");
    accept_select();
    assert_contains(hear_block(), "C1 40 C2");
}

static const char *const acknowledgements[] = {ACK1, WACK, RVI};

TEST_EACH(a_write_has_three_positive_answers, COUNT(acknowledgements))
{
    start_write();
    terminal_says(acknowledgements[_i]);
    host_says(_i == 2 ? POLL : GENERAL_POLL);
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

TEST(a_lost_or_wrong_acknowledgement_is_chased_with_enq)
{
    start_write();
    host_is_quiet(3 * SECOND);
    host_says(ENQ);
    terminal_says(ACK0);
    host_says(WRITE_HI);
    terminal_says(ACK0);
    host_says(ENQ);
    terminal_says(ACK1);
    host_says(GENERAL_POLL);
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

/* Answers polls with EOT until a select comes, for at most `patience`. */
static bool await_select(usec patience)
{
    for (const usec end = bench.now + patience; bench.now < end;) {
        terminal_says(EOT);
        if (strcmp(bench_hear(12), SELECT) == 0)
            return true;
    }
    return false;
}

static void refuse_write(void)
{
    start_write();
    terminal_says(NAK);
    host_says(WRITE_HI);
    terminal_says(NAK);
    host_says(FRAMED("02 27 F5 C2 C8 C9 11 40 C1 03 4A 67"));
    terminal_says(NAK);
    host_says(FRAMED("02 27 F5 C2 C8 C9 11 40 C2 03 4A 97"));
    terminal_says(NAK);
    host_says(GENERAL_POLL);
}

TEST(a_later_erase_write_replaces_a_refused_write_and_frees_the_keyboard)
{
    refuse_write();
    add_record("F1 40 C1");
    add_record("F5 40 C2");
    ck_assert(await_select(11 * SECOND));
    terminal_says(ACK0);
    host_says(FRAMED("02 27 F5 C2 C2 11 40 C3 03 9B DB"));
    terminal_says(ACK1);
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

TEST(a_td820s_refused_block_is_varied)
{
    start_td820();
    bench_queue(station, "HI\n");
    accept_select();
    for (int i = 0; i < 2; i++) {
        ck_assert_ptr_null(strstr(hear_block(), "32 32 02 00"));
        terminal_says(NAK);
    }
    assert_contains(hear_block(), "32 32 02 00");
    terminal_says(NAK);
    assert_contains(hear_block(), "32 32 02 00 00");
    terminal_says(ACK1);
    assert_text(station->delivered, "HI\n");
}

TEST(device_end_after_wack_and_input_means_only_not_busy)
{
    start_write();
    terminal_says(WACK);
    host_says(GENERAL_POLL);
    terminal_says(ABC);
    host_says(ACK1);
    terminal_says(READY);
    host_says(ACK0);
    terminal_says(EOT);
    host_says(GENERAL_POLL);
}

/* From the device, with its check. */
static void says_text(const char *hex)
{
    char frame[256];
    unsigned check = 0;

    snprintf(frame, sizeof frame, "40 40 %s 03", hex);
    const struct buffer *bytes = from_hex(frame);

    for (size_t i = 0; i < bytes->length; i++) {
        check ^= buffer_bytes(bytes)[i];
        for (int bit = 0; bit < 8; bit++)
            check = check >> 1 ^ (check & 1 ? 0xA001 : 0);
    }
    snprintf(frame, sizeof frame, FRAMED("02 40 40 %s 03 %02X %02X"), hex, check & 0xFF,
             check >> 8);
    terminal_says(frame);
    host_says(ACK1);
}

static void answer_first_read(const char *hex)
{
    start_3270();
    accept_select();
    host_says(READ_MODIFIED);
    says_text(hex);
}

/* It is blank, or has an old field, which may be a hidden one. */
TEST_EACH(a_display_gets_a_first_screen, 2)
{
    answer_first_read(_i ? "60 40 C3 11 40 C1 A9 A9" : "60 40 40");
    ck_assert(await_select(SECOND));
    terminal_says(ACK0);
    const char *block = hear_block();

    assert_contains(block, "02 27 F5 C2 11 5B 61 13");
    ck_assert_ptr_null(strstr(block, "A9 A9"));
    assert_input("");
}

TEST(the_first_screen_waits_for_a_line_that_has_been_begun)
{
    answer_first_read("60 40 C1 81");
    bench_queue(station, "HI\n");
    ck_assert(!await_select(MINUTE));
    says_text("7D 40 C3 81 82 83");
    assert_text(station->input, "abc\n");
    ck_assert(await_select(SECOND));
}

TEST(a_display_that_sends_no_device_end_is_selected_now_and_then)
{
    start_3270();
    for (int i = 0; i < 3; i++) {
        ck_assert(await_select(11 * SECOND));
        terminal_says(RVI);
        host_says(POLL);
        terminal_says(UNAVAILABLE);
        host_says(ACK1);
        ck_assert(!await_select(9 * SECOND));
        ck_assert(station->station.presence == PRESENCE_ABSENT);
    }
    ck_assert(await_select(2 * SECOND));
    terminal_says(ACK0);
    host_says(READ_MODIFIED);
    ck_assert(!station_is_silent(&station->station));
}

TEST_EACH(a_long_block_has_syn_every_second, 2)
{
    char record[1000] = "\xF5\xC2";
    size_t last = 0;

    memset(record + 2, '\xC1', sizeof record - 2);
    start("3270", _i ? "speed=2400 transparent=yes" : "speed=2400");
    host_says(GENERAL_POLL);
    queue_add(&station->station.output, ORIGIN_RECORD, record, sizeof record);
    accept_select();
    bench_wait(SECOND);
    const uint8_t *block = buffer_bytes(&bench.said);

    ck_assert_uint_eq(bench.said.length, sizeof record + 8 + 3 * 2 + (_i ? 2 : 0));
    for (size_t i = 1; i < bench.said.length; i++) {
        if (block[i] == 0x32 && block[i - 1] == (_i ? 0x10 : 0x32))
            last = i;
        ck_assert_uint_le(i - last, 2400 / 8);
    }
}

/* A display that has been given its first screen by an earlier run. */
static void start_painted(void)
{
    bench_line("3270", NULL, "");
    station = bench_add(ROLE_STATION, "address=0:0");
    station->station.memory[MEMORY_SCREEN] = 2;
    bench_start();
}

TEST(a_unit_that_answers_only_specific_polls_is_found_out)
{
    start_painted();
    for (int i = 0; i < 3; i++) {
        host_says(GENERAL_POLL);
        host_says(POLL);
        terminal_says(EOT);
    }
    for (int i = 0; i < 3; i++) {
        host_says(POLL);
        terminal_says(EOT);
    }
    assert_contains(buffer_text(&station->reports), "general-poll = no");
}

TEST(ack0_to_a_specific_poll_costs_one_time_out)
{
    start("td820", "code=ebcdic");
    host_says(POLL);
    terminal_says(ACK0);
    host_is_quiet(2 * SECOND);
    host_says(POLL);
    const usec then = bench.now;

    terminal_says(ACK0);
    host_says(POLL);
    ck_assert_int_lt(bench.now - then, SECOND);
    ck_assert(!station_is_silent(&station->station));
}

TEST(a_write_that_is_always_refused_is_varied_and_kept)
{
    refuse_write();
    ck_assert_uint_eq(station->station.output.bytes, 4);
    assert_contains(station->station.obstacle, "rejects");
}

TEST(a_busy_device_is_selected_again_later)
{
    start_3270();
    add_record("F5 C2 C8 C9");
    terminal_says(EOT);
    host_says(SELECT);
    terminal_says(WACK);
    host_says(GENERAL_POLL);
    assert_contains(station->station.obstacle, "busy");
    bench_wait(SECOND);
    accept_select();
    host_says(WRITE_HI);
}

TEST(status_tells_when_a_device_goes_and_comes)
{
    start_3270();
    add_record("F5 C2 C8 C9");
    terminal_says(EOT);
    host_says(SELECT);
    terminal_says(RVI);
    host_says(POLL);
    terminal_says(UNAVAILABLE);
    host_says(ACK1);
    terminal_says(EOT);
    host_says(GENERAL_POLL);
    terminal_says(EOT);
    host_says(GENERAL_POLL);
    ck_assert(station->station.presence == PRESENCE_ABSENT);
    terminal_says(READY);
    host_says(ACK1);
    ck_assert(!station_is_silent(&station->station));
    terminal_says(EOT);
    host_says(SELECT);
}

TEST(status_from_a_td820_which_has_none_is_a_fault)
{
    start_td820();
    terminal_says(UNAVAILABLE);
    host_says(ACK1);
    ck_assert_uint_eq(faults(FAULT_PROTOCOL), 1);
    ck_assert(!station_is_silent(&station->station));
    assert_text(station->input, "");
}

TEST(a_rejected_command_is_dropped_and_reported)
{
    start_write();
    terminal_says(EOT);
    host_says(POLL);
    terminal_says(REJECTED);
    host_says(ACK1);
    assert_contains(buffer_text(&station->reports), "command rejected");
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

/* An LRC cannot see a NUL come or go, so the line may have spoiled the first. */
TEST(in_ascii_a_command_is_dropped_only_when_rejected_twice)
{
    start("3270", "code=ascii framing=bare");
    hear_block();
    add_record("F5 C2 C8 C9");
    for (int attempt = 0; attempt < 2; attempt++) {
        ck_assert_uint_eq(station->station.output.bytes, 4);
        for (int polls = 0; polls < 100; polls++) {
            terminal_says("04");
            if (strcmp(hear_block(), "04 AD AD 20 20 85") == 0)
                break;
        }
        terminal_says("10 B0");
        host_says("02 9B B5 C2 C8 49 83");
        terminal_says("04");
        host_says("04 20 20 20 20 85");
        terminal_says("01 25 52 02 20 20 20 AD 83");
        host_says("10 31");
    }
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

TEST(a_read_is_answered_with_text)
{
    start_write();
    terminal_says(ACK1);
    host_says(GENERAL_POLL);
    add_record("F6");
    accept_select();
    host_says(FRAMED("02 27 F6 03 B7 AA"));
    terminal_says(FRAMED("02 40 40 7D 03 00 00"));
    host_says(NAK);
    terminal_says(ABC);
    host_says(ACK1);
    assert_input("7D 40 4A 11 40 C7 81 82 83");
    ck_assert_uint_eq(station->station.output.bytes, 0);
}

TEST(transparent_text_goes_both_ways)
{
    start("3270", "transparent=yes");
    host_says(GENERAL_POLL);
    add_record("F5 C2 C1");
    accept_select();
    host_says(FRAMED("10 02 27 F5 C2 C1 10 03 B7 A6"));
    terminal_says(ACK1);
    host_says(GENERAL_POLL);
    terminal_says(FRAMED("10 02 40 40 7D 10 10 32 10 03 43 C7"));
    host_says(ACK1);
    assert_input("7D 10 32");
}

TEST(an_ascii_3270_gets_the_same_graphics)
{
    start("3270", "code=ascii framing=bare");
    host_says("04 20 20 A2 A2 85");
    add_record("F5 C2 11 40 4A C8");
    terminal_says("04");
    host_says("04 AD AD 20 20 85");
    terminal_says("10 B0");
    host_says("02 9B B5 C2 91 20 5B C8 83");
}

TEST(a_long_write_is_one_release_and_its_time_out_starts_after_it)
{
    char record[600] = "\xF5\xC2";

    memset(record + 2, '\xC1', sizeof record - 2);
    start_3270();
    queue_add(&station->station.output, ORIGIN_RECORD, record, sizeof record);
    accept_select();
    bench_wait(MILLISECOND);
    ck_assert_uint_eq(bench.said.length, sizeof record + 8);
    buffer_clear(&bench.said);
    host_is_quiet(3 * SECOND + 490 * MILLISECOND);
    host_says(ENQ);
}

static void start_two_units(void)
{
    char keys[32];

    bench_line("3270", NULL, "");
    for (int i = 0; i < 64; i++) {
        snprintf(keys, sizeof keys, "address=%d:%d", i / 32, i % 32);
        bench_add(ROLE_STATION, keys)->station.memory[MEMORY_SCREEN] = 2;
    }
    bench_start();
}

TEST(thirty_two_devices_cost_one_poll)
{
    start_two_units();
    for (int round = 0; round < 5; round++) {
        host_says(GENERAL_POLL);
        terminal_says(EOT);
        host_says(EOT " " FRAMED("C1 C1 7F 7F 2D"));
        terminal_says(EOT);
    }
    for (int i = 0; i < 64; i++)
        ck_assert(!station_is_silent(&bench.stations[i]->station));
}

TEST(a_dead_unit_costs_no_more_than_one_dead_station)
{
    int answered = 0;

    start_two_units();
    for (const usec end = bench.now + MINUTE; bench.now < end;) {
        if (strstr(bench_hear(12), EOT " 32 32 40 40") != NULL) {
            terminal_says(EOT);
            answered++;
        }
    }
    ck_assert_int_gt(answered, 3500); /* of 6,000 that the wire could carry */
    ck_assert(station_is_silent(&bench.stations[63]->station));
}

TEST(a_stranger_is_acknowledged_counted_and_reported_once)
{
    start_3270();
    terminal_says(FRAMED("02 40 C5 7D 40 40 03 AA A8"));
    host_says(ACK1);
    terminal_says(FRAMED("02 40 C5 7D 40 C1 03 CA F8"));
    host_says(ACK0);
    ck_assert_uint_eq(faults(FAULT_PROTOCOL), 2);
    const char *report = strstr(buffer_text(&station->reports), "0:5");
    ck_assert_ptr_nonnull(report);
    ck_assert_ptr_null(strstr(report + 1, "0:5"));
    assert_text(station->input, "");
}

TEST(a_trace_names_everything)
{
    bench_line("3270", NULL, "");
    ck_assert_str_eq(bench_spell(UNAVAILABLE " 02 C1 03 00 32 10 C1 02 C1", true),
                     "<SYN><SYN><SOH>%R<STX>   &<ETX><BCC 26><BCC 88><PAD>"
                     "<STX>A<ETX><BAD BCC 00><BAD BCC 32><DLE>A<STX>A");
    ck_assert_str_eq(bench_spell("10 70 10 61 10 6B 10 7C 3D", false),
                     "<LAST FRAME UNFINISHED><ACK0><ACK1><WACK><RVI><NAK>");
}

TEST_EACH(random_bytes_do_no_lasting_harm, 4)
{
    const struct buffer *likely =
        from_hex("01 02 02 03 10 1F 26 2D 32 32 32 32 32 37 3D 40 61 70 7C");
    uint64_t seed = _i;

    start(_i % 2 ? "3270" : "td820", "code=ebcdic general-poll=no");
    for (int i = 0; i < 20000; i++) {
        bench_receive(buffer_bytes(likely) + random_below(&seed, likely->length), 1);
        bench_wait(random_below(&seed, 200) * MILLISECOND);
    }
    bench_wait(10 * SECOND);
    buffer_clear(&bench.said);
    host_says(POLL);
    terminal_says(HI);
    host_says(ACK1);
}
