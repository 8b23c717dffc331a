#include "io/nvt.h"
#include "support/test.h"

static struct buffer heard;
static struct buffer sent;

static void on_text(void *context, const char *text, size_t length)
{
    (void)context;
    buffer_add(&heard, text, length);
}

static void on_command(void *context, uint8_t command)
{
    (void)context;
    if (command != TELNET_SE)
        buffer_printf(&heard, "<%d>", command);
}

static void on_option(void *context, uint8_t option, bool on)
{
    (void)context;
    buffer_printf(&heard, "<%c%d>", on ? '+' : '-', option);
}

static void on_transmit(void *context, const char *bytes, size_t length)
{
    (void)context;
    buffer_add(&sent, bytes, length);
}

static struct nvt *start(void)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_ECHO, TELNET_WILL, TELNET_DONT}, {-1, 0, 0}};
    static const struct nvt_handler handler = {.text = on_text,
                                               .command = on_command,
                                               .option = on_option,
                                               .transmit = on_transmit};
    struct nvt *nvt = nvt_new(options, &handler, NULL);

    nvt_offer(nvt, TELNET_TELOPT_ECHO);
    buffer_clear(&heard);
    buffer_clear(&sent);
    return nvt;
}

#define assert_sent(hex) ck_assert_str_eq(hex_of(&sent), hex)

/* What arrives, what is heard, and what is answered. */
static const char *const cases[][3] = {
    {"61 0D 0A 62 0D 00 63 0D 64 0A", "a\nb\nc\nd\n", ""},
    {"0D 0D 0A 0A 0D", "\n\n\n\n", ""},
    {"0D FF F3 0A", "\n<243>", ""},
    {"61 FF FF FA 62", "a\377\372b", ""},
    {"61 FF FA 18 00 78 FF FF 79 FF F0 62", "ab", ""},
    {"FF FA 56 FF F0 61", "a", ""},
    {"FF FA 18 78 FF F4 61", "<244>a", ""},
    {"FF FD 01 FF FD 01 FF FE 01 FF FE 01", "<+1><-1>", "FF FC 01"},
    {"FF FB FF 61 FF FC 18 FF FE 18", "a", "FF FE FF"},
    {"FF FD 06 FF FD 06", "", "FF FC 06 FF FC 06"},
};

TEST_EACH(it_does_not_matter_where_reads_end, COUNT(cases))
{
    for (size_t cut = 0; cut < from_hex(cases[_i][0])->length; cut++) {
        const struct buffer *bytes = from_hex(cases[_i][0]);
        struct nvt *nvt = start();

        nvt_receive(nvt, buffer_bytes(bytes), cut);
        nvt_receive(nvt, buffer_bytes(bytes) + cut, bytes->length - cut);
        ck_assert_str_eq(buffer_text(&heard), cases[_i][1]);
        assert_sent(cases[_i][2]);
        nvt_free(nvt);
    }
}

TEST(a_long_subnegotiation_is_not_text)
{
    static uint8_t bytes[40000];
    struct nvt *nvt = start();

    memset(bytes, 'x', sizeof bytes);
    nvt_receive(nvt, (const uint8_t *)"\377\372\030", 3);
    nvt_receive(nvt, bytes, sizeof bytes);
    nvt_receive(nvt, (const uint8_t *)"\377\360ok", 4);
    ck_assert_str_eq(buffer_text(&heard), "ok");
    nvt_free(nvt);
}

TEST(text_is_quoted_and_lines_end_in_cr_lf)
{
    struct nvt *nvt = start();

    nvt_send_text(nvt, "a\377\n\nb", 5);
    assert_sent("61 FF FF 0D 0A 0D 0A 62");
    nvt_free(nvt);
}

/* What arrives while raw, and what is heard. */
static const char *const raw_cases[][2] = {
    {"0D 00 0D 0A FF FF 03 80", "0D 00 0D 0A FF 03 80"},
    {"FF FC 00 0D 00 00 0D 0A", "0D 00 0D 0A"},
    {"FF FB 00 0D 00 00 0D 0A", "0D 00 00 0D 0A"},
};

TEST_EACH(raw_data_loses_only_telnets_own_padding, COUNT(raw_cases))
{
    struct nvt *nvt = start();
    const struct buffer *bytes = from_hex(raw_cases[_i][0]);

    nvt_set_raw(nvt, true);
    nvt_request(nvt, TELNET_TELOPT_BINARY);
    for (size_t i = 0; i < bytes->length; i++)
        nvt_receive(nvt, buffer_bytes(bytes) + i, 1);
    ck_assert_str_eq(hex_of(&heard), raw_cases[_i][1]);
    nvt_free(nvt);
}

TEST(bytes_are_sent_with_iac_doubled)
{
    struct nvt *nvt = start();

    nvt_send_bytes(nvt, "\377\377\n\r\0\377", 6);
    assert_sent("FF FF FF FF 0A 0D 00 FF FF");
    nvt_free(nvt);
}
