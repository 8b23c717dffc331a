#include "code/ebcdic.h"
#include "support/test.h"
#include "terminal/ibm3270/display.h"
#include "terminal/ibm3270/fields.h"

static struct ibm3270 *screen;
static struct queue output;
static struct buffer text;
static enum bsc_command command;

static void start(enum ibm3270_model model, int64_t memory)
{
    screen = ibm3270_new(&(struct ibm3270_options){model}, memory);
}

static void host_sends(const char *hex)
{
    const struct buffer *record = from_hex(hex);

    queue_add(&output, ORIGIN_RECORD, buffer_text(record), record->length);
}

static void print(enum origin origin, const char *words)
{
    queue_add(&output, origin, words, strlen(words));
}

static const char *attempt(size_t most, bool acknowledged)
{
    buffer_clear(&text);
    command = ibm3270_compose(screen, &output, most, &text);
    ibm3270_sent(screen, acknowledged);
    if (acknowledged)
        queue_confirm(&output, NULL, NULL);
    else
        queue_rewind(&output);
    ck_assert_uint_le(text.length, most);
    return hex_of(&text);
}

static const char *written(void)
{
    return attempt(4096, true);
}

static const char *device_sends(const char *hex, enum origin origin)
{
    const struct buffer *in = from_hex(hex);

    buffer_clear(&text);
    ck_assert_int_eq(ibm3270_read(screen, buffer_bytes(in), in->length, &text), origin);
    ibm3270_accept(screen, buffer_bytes(in), in->length);
    return buffer_text(&text);
}

TEST(ascii_corresponds_one_to_one)
{
    for (uint8_t ascii = 0; ascii < 128; ascii++)
        ck_assert_uint_eq(ebcdic_to_ascii(ebcdic_from_ascii(ascii)), ascii);
    ck_assert_uint_eq(ebcdic_to_ascii(0x3C), 0x14);
    ck_assert_uint_eq(ebcdic_to_ascii(0x05), 0x09);
    ck_assert_uint_eq(ebcdic_to_ascii(0x4F), 0x21);
    ck_assert_uint_eq(ebcdic_to_unicode(0x4A), 0xA2);
    ck_assert_int_eq(ebcdic_from_unicode(0x03), -1);
}

static const struct {
    const char *record;
    const char *remote;
    enum bsc_command command;
} commands[] = {
    {"01 C3 C1", "27 F1 C3 C1", BSC_WRITE},
    {"05 03", "27 F5 C3", BSC_WRITE},
    {"7E C3", "27 F5 C3", BSC_WRITE},
    {"0F", "27 6F", BSC_WRITE},
    {"02", "27 F2", BSC_READ},
    {"6E", "27 F6", BSC_READ},
    {"03", "", BSC_NO_COMMAND},
    {"F1 C2 11 00 50 1D 20", "27 F1 C2 11 C1 50 1D 60", BSC_WRITE},
    {"F1 C2 29 02 42 F2 C0 4C 28 42 F1 08 AD", "27 F1 C2 1D 4C 6F", BSC_WRITE},
    {"F1 C2 03 37 10 FF 0D 3F 11 40", "27 F1 C2 40 40 40", BSC_WRITE},
    /* An address beyond the screen ends the write. */
    {"F1 C2 C1 11 07 80 C2", "27 F1 C2 C1", BSC_WRITE},
    /* MF: of the attribute, of the colour alone, and where no field starts. */
    {"F1 C2 1D 60 11 40 40 2C 01 C0 00", "27 F1 C2 1D 60 11 40 40 1D 40", BSC_WRITE},
    {"F1 C2 1D 60 11 40 40 2C 01 42 F2 C1", "27 F1 C2 1D 60 11 40 40 11 40 C1 C1",
     BSC_WRITE},
    {"F1 C2 2C 01 C0 60 C1", "27 F1 C2 C1", BSC_WRITE},
    /* PT erases after a character, but not after an order that is left out. */
    {"F1 C2 C1 05", "27 F1 C2 C1 05", BSC_WRITE},
    {"F1 C2 C1 28 42 F2 05", "27 F1 C2 C1 11 40 40", BSC_WRITE},
    {"F1 C2 C1 15 05", "27 F1 C2 C1 15 11 40 40", BSC_WRITE},
    /* One that has erased to the end of the screen is carried on by the next. */
    {"F1 C2 C1 C2 1D 40 C3 05 05", "27 F1 C2 C1 C2 1D 40 C3 05 3C 40 C2 00 11 40 C3",
     BSC_WRITE},
};

TEST_EACH(commands_take_the_form_that_a_3271_knows, COUNT(commands))
{
    start(IBM3270_MODEL_2, 0);
    host_sends("F1 C3");
    ck_assert_str_eq(written(), "27 F5 C3");
    host_sends(commands[_i].record);
    ck_assert_str_eq(written(), commands[_i].remote);
    ck_assert_int_eq(command, commands[_i].command);
    ck_assert_ptr_null(output.head);
}

TEST(a_long_write_is_split_between_orders)
{
    start(IBM3270_MODEL_2, 0);
    host_sends("F5 C7 C1 C2 C3 C4 C5 3C C1 50 5C 1D 60 C6 C7 C8");
    ck_assert_str_eq(attempt(16, true), "27 F5 C1 C1 C2 C3 C4 C5 3C C1 50 5C");
    ck_assert_str_eq(attempt(16, false), "27 F1 C6 11 C1 50 1D 60 C6 C7 C8");
    ck_assert_str_eq(attempt(16, true), "27 F1 C6 11 C1 50 1D 60 C6 C7 C8");
    ck_assert_ptr_null(output.head);
}

TEST(a_tab_that_is_split_from_its_character_still_erases)
{
    start(IBM3270_MODEL_2, 0);
    host_sends("F5 C2 C1 C2 C3 C4 C5 C6 C7 C8 C9 D1 05");
    ck_assert_str_eq(attempt(16, true), "27 F5 40 C1 C2 C3 C4 C5 C6 C7 C8 C9 D1");
    ck_assert_str_eq(attempt(16, true), "27 F1 C2 11 40 4A 3C 40 40 00 11 40 40");
}

TEST_EACH(any_record_goes_within_the_limit_and_without_line_controls, 20)
{
    uint64_t seed = (uint64_t)_i + 1;
    char record[3000] = {(char)0xF5};

    start(_i % 2 ? IBM3270_MODEL_1 : IBM3270_MODEL_2, 0);
    for (size_t i = 1; i < sizeof record; i++)
        record[i] = (char)random_below(&seed, 256);
    for (size_t i = 2; i + 1 < sizeof record; i++) /* or the write would soon end */
        if (record[i] == IBM3270_SBA || record[i] == IBM3270_EUA ||
            record[i] == IBM3270_RA)
            record[i + 1] = 0;
    queue_add(&output, ORIGIN_RECORD, record, sizeof record);
    while (output.head != NULL) {
        attempt(64, random_below(&seed, 4) > 0);
        for (const char *at = "\x01\x02\x03\x10\x1F\x26\x2D\x32\x37\x3D"; *at; at++)
            ck_assert_ptr_null(memchr(buffer_bytes(&text), *at, text.length));
    }
}

TEST(a_line_is_read_and_the_keyboard_freed)
{
    start(IBM3270_MODEL_2, 0);
    print(ORIGIN_CLIENT, "hi\n");
    assert_contains(written(), "27 F5 C2 11 5B 61 13 3C 5D F8 00 11 5B 60 1D C9");
    print(ORIGIN_CLIENT, "a\n");
    ck_assert_str_eq(written(), "27 F1 40 11 C1 50 81 3C C2 60 00");
    ck_assert_str_eq(device_sends("7D 5B E3 11 5B 61 96 92", ORIGIN_TERMINAL), "ok\n");
    ck_assert(ibm3270_owes_write(screen));
    assert_contains(written(), "27 F1 C2 11 5B 61 13");
    ck_assert_str_eq(device_sends("F3 5B 61 11 5B 61", ORIGIN_TERMINAL), "[PF3]\n");
    written();
    ck_assert_str_eq(device_sends("6D", ORIGIN_TERMINAL), "");
    assert_contains(written(), "11 40 40 88 89 3C C1 50 00 81");
    ck_assert(!ibm3270_owes_write(screen));
}

TEST(our_text_on_a_screen_that_has_lost_its_fields_is_never_a_line)
{
    start(IBM3270_MODEL_2, 0);
    print(ORIGIN_HOST, "a\n");
    written();
    print(ORIGIN_HOST, "rm\n");
    written();
    ck_assert_str_eq(device_sends("7D 40 C2 93 A2 99 94", ORIGIN_TERMINAL), "");
    assert_contains(written(), "D5 96 A3 40 A2 85 95 A3"); /* Not sent */
    print(ORIGIN_HOST, "rm\n");
    written();
    ck_assert_str_eq(device_sends("7D 40 C2 93 A2", ORIGIN_TERMINAL), "ls\n");
}

TEST(a_full_screen_waits_for_a_key)
{
    start(IBM3270_MODEL_1, 0);
    print(ORIGIN_CLIENT, "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\nZ\n");
    assert_contains(written(), "D4 D6 D9 C5");
    ck_assert_ptr_nonnull(ibm3270_obstacle(screen, &output));
    ck_assert_str_eq(device_sends("7D C6 D1 11 C6 D1", ORIGIN_TERMINAL), "");
    assert_contains(written(), "11 40 40 E9");
    ck_assert_ptr_null(output.head);
}

TEST(a_password_is_neither_displayed_nor_echoed)
{
    start(IBM3270_MODEL_2, 0);
    print(ORIGIN_HOST, "Open, says who? ");
    ibm3270_set_secret(screen, true);
    assert_contains(written(), "11 5B 60 1D 4D");
    ck_assert_str_eq(device_sends("7D 5B E3 11 5B 61 A9 A9", ORIGIN_TERMINAL), "zz\n");
    ck_assert_ptr_null(strstr(written(), "A9"));
}

TEST(what_was_typed_unseen_is_erased_before_the_field_shows_again)
{
    start(IBM3270_MODEL_2, 0);
    print(ORIGIN_HOST, "?");
    written();
    ibm3270_set_secret(screen, true);
    ck_assert(ibm3270_owes_write(screen));
    assert_contains(written(), "27 F1 40 11 5B 60 1D 4D");
    ibm3270_set_secret(screen, false);
    assert_contains(written(), "27 F1 40 11 5B 61 13 3C 5D F8 00 11 5B 60 1D C9");
    ck_assert(!ibm3270_owes_write(screen));
}

static void call_after_a_hidden_field(void)
{
    start(IBM3270_MODEL_2, 0);
    host_sends("F5 C3 1D 4C 13");
    written();
    ibm3270_begin_call(screen);
}

TEST(a_new_host_gets_no_input_until_its_screen_is_known_to_be_there)
{
    call_after_a_hidden_field();
    host_sends("F1 C3 C1");
    ck_assert_str_eq(device_sends("7D 40 C2 11 40 C1 A9", ORIGIN_TERMINAL), "");
    attempt(4096, false);
    ck_assert_str_eq(device_sends("7D 40 C2 11 40 C1 A9", ORIGIN_TERMINAL), "");
    ck_assert_str_eq(written(), "27 F5 C3 C1");
    ck_assert_str_eq(device_sends("6C", ORIGIN_RECORD), "\x6C");
}

TEST(a_new_host_cannot_read_the_old_screen)
{
    call_after_a_hidden_field();
    host_sends("F2");
    ck_assert_str_eq(written(), "27 F5 C2");
    ck_assert_str_eq(written(), "27 F2");
}

TEST(a_host_does_not_overwrite_an_unread_message)
{
    start(IBM3270_MODEL_2, 0);
    print(ORIGIN_MESSAGE, "closing\n");
    host_sends("F5 C3");
    written();
    ck_assert_ptr_nonnull(ibm3270_obstacle(screen, &output));
    device_sends("7D 5B 61 11 5B 61", ORIGIN_TERMINAL);
    ck_assert_str_eq(written(), "27 F5 C3");
    ck_assert_str_eq(device_sends("6C", ORIGIN_RECORD), "\x6C");
}

TEST(the_screen_of_a_lost_host_is_never_read_as_a_line)
{
    start(IBM3270_MODEL_2, 0);
    host_sends("F5 C3");
    written();
    const int64_t memory = ibm3270_memory(screen);
    ibm3270_free(screen);
    start(IBM3270_MODEL_2, memory);
    ck_assert_str_eq(device_sends("7D 5B E3 11 5B 61 A9", ORIGIN_TERMINAL), "");
    assert_contains(written(), "27 F5 C2");
}

TEST(a_hidden_field_wraps_and_is_left_out_both_ways)
{
    struct ibm3270_fields fields;
    const struct buffer *bytes = from_hex("F5 C3 E7 E7 1D 40 C1 11 C1 50 1D 4C E8");

    ibm3270_fields_init(&fields, 24, 80);
    ibm3270_fields_output(&fields, buffer_bytes(bytes), bytes->length, &text);
    bytes = from_hex("7D 40 40 11 40 C3 C2 11 C1 D1 E9 E9");
    ibm3270_fields_typed(&fields, buffer_bytes(bytes), bytes->length, &text);
    ck_assert_str_eq(buffer_text(&text), "   A\nB (hidden)");
}
